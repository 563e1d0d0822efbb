package wiring

import (
	"fmt"
	"slices"
	"strings"

	"github.com/sealgate/sealgate/api/v1alpha1"
	"github.com/sealgate/sealgate/internal/surface"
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

// Forgeable reports an identity header that is not among those which a proxy's setting copies from the check.
func Forgeable(setting string, copied []string) *Obstacle {
	for _, header := range surface.IdentityHeaders() {
		if !slices.ContainsFunc(copied, func(name string) bool { return strings.EqualFold(strings.TrimSpace(name), header) }) {
			return Obstaclef(v1alpha1.ReasonAuthConflict, "%s lacks %s, so a client's own copy reaches the app: list every identity header there", setting, header)
		}
	}
	return nil
}
