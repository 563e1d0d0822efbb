package check

import (
	"runtime/debug"

	"github.com/sealgate/sealgate/authserver/internal/reason"
)

// denyOnPanic is deferred in each listener's handler. Neither fasthttp nor gRPC
// recovers, so one request could otherwise take sign-in away from every app.
func (c *Checker) denyOnPanic(deny func(reason.Reason)) {
	// The value is not logged, since it could quote the request.
	if recover() != nil {
		c.Logger.Error("a check failed on a fault in Sealgate; please report it", "stack", string(debug.Stack()))
		c.Metrics.Checked(reason.InternalError, 0)
		deny(reason.InternalError)
	}
}
