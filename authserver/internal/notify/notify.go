// Package notify sends mail and text messages. Each call is one attempt on a
// connection of its own, so a change of settings applies to the next message.
package notify

import (
	"context"
	"fmt"
	"time"
)

// timeout bounds a whole attempt, for which a user is waiting.
const timeout = 10 * time.Second

func bounded(ctx context.Context) (context.Context, context.CancelFunc) {
	return context.WithTimeoutCause(ctx, timeout, fmt.Errorf("no answer within %s: %w", timeout, context.DeadlineExceeded))
}
