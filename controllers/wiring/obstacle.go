package wiring

import (
	"fmt"

	"github.com/sealgate/sealgate/api/v1alpha1"
)

// Obstacle is why a target is not wired as it should be.
type Obstacle struct {
	Reason v1alpha1.Reason
	// Message names the fix.
	Message string
}

// Obstaclef formats an Obstacle's message.
func Obstaclef(reason v1alpha1.Reason, format string, args ...any) *Obstacle {
	return &Obstacle{reason, fmt.Sprintf(format, args...)}
}
