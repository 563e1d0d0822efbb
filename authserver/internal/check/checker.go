package check

import (
	"context"
	"log/slog"
	"time"

	"github.com/sealgate/sealgate/authserver/internal/identity"
	"github.com/sealgate/sealgate/authserver/internal/metrics"
	"github.com/sealgate/sealgate/authserver/internal/reason"
	"github.com/sealgate/sealgate/authserver/internal/revocation"
	"github.com/sealgate/sealgate/authserver/internal/snapshot"
)

// Checker runs Decide on live state, and records what came of it.
type Checker struct {
	Config      *snapshot.Holder
	Revocations *revocation.Feed
	// Seen keeps a sign-in alive at the portal. It must not block.
	Seen    func(id identity.SignInID, at, idleUntil time.Time)
	Metrics *metrics.Metrics
	Logger  *slog.Logger
	Now     func() time.Time
}

// Check decides a request.
func (c *Checker) Check(request *Request) Decision {
	config, now := c.Config.Current(), c.Now()
	decision := Decide(config, c.Revocations, request, now)
	if decision.SetCookie != "" {
		c.Seen(decision.Session.SignIn, now, config.KeyStore(decision.Session.Private).Current(now).IdleDeadline(now))
		c.Metrics.Refreshes.Inc()
	}
	c.Metrics.Checked(decision.Reason, c.Now().Sub(now))
	c.log(request, &decision)
	return decision
}

// log leaves out the query, which may hold an app's secrets.
func (c *Checker) log(request *Request, decision *Decision) {
	level := slog.LevelDebug
	if decision.Reason.Outcome() == reason.Deny {
		level = slog.LevelInfo
	}
	if !c.Logger.Enabled(context.Background(), level) {
		return
	}
	c.Logger.Log(context.Background(), level, "checked a request",
		"outcome", decision.Reason.Outcome(), "reason", decision.Reason, "user", decision.Identity()[0],
		"policy", clip(request.Policy), "method", clip(request.Method), "host", clip(request.Authority), "path", clip(decision.URL.Path()))
}

func clip(text string) string { return text[:min(len(text), 256)] }
