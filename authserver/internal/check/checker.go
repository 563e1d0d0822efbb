package check

import (
	"context"
	"log/slog"
	"time"

	"github.com/sealgate/sealgate/api/v1alpha1"
	"github.com/sealgate/sealgate/authserver/internal/identity"
	"github.com/sealgate/sealgate/authserver/internal/metrics"
	"github.com/sealgate/sealgate/authserver/internal/reason"
	"github.com/sealgate/sealgate/authserver/internal/snapshot"
	"github.com/sealgate/sealgate/authserver/internal/tarpit"
)

// Checker runs Decide on live state, and records what came of it.
type Checker struct {
	Config *snapshot.Holder
	Memory
	Tarpit *tarpit.Pit
	// Seen keeps a sign-in alive at the portal. It must not block.
	Seen    func(id identity.SignInID, at, idleUntil time.Time)
	Metrics *metrics.Metrics
	Logger  *slog.Logger
	Now     func() time.Time
}

// Check decides a request.
func (c *Checker) Check(request *Request) Decision {
	config, now := c.Config.Current(), c.Now()
	decision := Decide(config, &c.Memory, request, now)
	if decision.SetCookie != "" {
		c.Seen(decision.Session.SignIn, now, config.KeyStore(decision.Session.Private).Current(now).IdleDeadline(now))
		c.Metrics.Refreshes.Inc()
	}
	c.Metrics.Checked(decision.Reason, c.Now().Sub(now))
	if decision.WouldBe != "" {
		c.Metrics.Observed(decision.Policy.ID, decision.WouldBe)
	}
	c.log(request, &decision)
	if decision.presentedBadCredential() {
		c.Tarpit.Fail(decision.Caller.Address, now, request.Patience)
	}
	return decision
}

// presentedBadCredential is false of a client that sent none, as many do to learn what is wanted.
func (d *Decision) presentedBadCredential() bool {
	return d.Refusal != nil && d.Reason.Outcome() == reason.Challenge && d.Reason != reason.NoCredential
}

// log leaves out the query, which may hold an app's secrets.
func (c *Checker) log(request *Request, decision *Decision) {
	level := slog.LevelDebug
	if outcome := decision.Reason.Outcome(); outcome == reason.Deny || outcome == reason.Challenge || decision.WouldBe != "" {
		level = slog.LevelInfo
	}
	if decision.Assertion.Missing != "" {
		level = slog.LevelWarn
	}
	if !c.Logger.Enabled(context.Background(), level) {
		return
	}
	logger := c.Logger
	if caller := decision.Caller; caller.DeviceType != "" && caller.DeviceType != v1alpha1.DeviceTypeBrowser || decision.Refusal != nil {
		logger = logger.With("deviceType", caller.DeviceType, "device", caller.Device, "client", caller.Address)
	}
	if refusal := decision.Refusal; refusal != nil {
		logger = logger.With("module", refusal.Module, "cause", refusal.Cause)
	}
	if decision.WouldBe != "" {
		logger = logger.With("wouldBe", decision.WouldBe)
	}
	if failure := decision.Failure; failure != nil {
		logger = logger.With("rule", failure.Rule, "conditionError", failure.Summary())
	}
	if missing := decision.Assertion.Missing; missing != "" {
		logger = logger.With("noAssertion", missing)
	}
	logger.Log(context.Background(), level, "checked a request",
		"outcome", decision.Reason.Outcome(), "reason", decision.Reason, "user", decision.Identity()[0],
		"policy", clip(request.Policy), "method", clip(request.Method), "host", clip(request.Authority), "path", clip(decision.URL.Path()))
}

func clip(text string) string { return text[:min(len(text), 256)] }
