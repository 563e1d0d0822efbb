// Package check answers a proxy's "may this request pass?" from memory.
package check

import (
	"cmp"
	"net/http"
	"strings"
	"time"

	"github.com/sealgate/sealgate/authserver/internal/reason"
	"github.com/sealgate/sealgate/authserver/internal/revocation"
	"github.com/sealgate/sealgate/authserver/internal/rules"
	"github.com/sealgate/sealgate/authserver/internal/session"
	"github.com/sealgate/sealgate/authserver/internal/snapshot"
	"github.com/sealgate/sealgate/authserver/internal/weburl"
	"github.com/sealgate/sealgate/internal/condition"
	"github.com/sealgate/sealgate/internal/hostname"
	"github.com/sealgate/sealgate/internal/module"
	"github.com/sealgate/sealgate/internal/surface"
)

// Decision is the answer to a Request.
type Decision struct {
	Reason reason.Reason
	// WouldBe is why the request would be refused, if Reason is Observed.
	WouldBe reason.Reason
	// Policy is nil if the request was refused before its rules were reached.
	Policy *snapshot.Policy
	// Failure is set if a rule's condition failed.
	Failure *rules.Failure
	// Assertion is zero unless the request is allowed and the policy asks for one.
	Assertion Assertion
	// URL is the request's, once it is known to be on a protected host.
	URL weburl.URL
	// Caller is zero if the request was refused before anyone was asked for proof.
	Caller rules.Caller
	// Refusal is set if a module, or the choice of a type, is why the request is refused.
	Refusal *module.Refusal
	// Session is nil if the client is not signed in.
	Session *session.Session
	// SetCookie is the session sealed again, if it was due and the request is allowed.
	SetCookie string
	// Authorization is zero unless the request is allowed and the policy asks for HTTP Basic.
	Authorization Authorization
}

// Memory is what a replica keeps between checks.
type Memory struct {
	Revocations *revocation.Feed
	// Cookies may be nil.
	Cookies *session.Cache
	Modules module.Memory
}

// Decide is the one decision behind every dialect. It does no I/O, and changes
// nothing but memory.
func Decide(config *snapshot.Snapshot, memory *Memory, request *Request, now time.Time) Decision {
	if config.Realm == nil || !memory.Revocations.Loaded() {
		return Decision{Reason: reason.NotReady}
	}
	site, url, fault := locate(config, request)
	if fault != "" {
		return Decision{Reason: fault}
	}
	jar := session.Jar{Config: config, Site: site, Cache: memory.Cookies}
	proved := prove(jar, memory, request, url, nil, now)
	return conclude(jar, memory.Revocations, request, url, &proved, nil, now)
}

// conclude applies the site's policy to what the caller has proved. trace may be nil.
func conclude(jar session.Jar, revocations *revocation.Feed, request *Request, url weburl.URL, proved *proof, trace func(rules.Step), now time.Time) Decision {
	config, site, current := jar.Config, jar.Site, proved.session
	if site.Policy.Judge.HasConditions() || trace != nil {
		_, query, _ := strings.Cut(url.URI, "?")
		proved.Context = &rules.Context{
			Request: condition.Request{Host: url.Host, Query: query, Header: request.header(), Address: proved.Address},
			Groups:  jar.GroupsState(current), Trace: trace,
		}
	}
	decision := Decision{Reason: judge(site.Policy, request, url.Path(), proved.Caller), Policy: site.Policy, URL: url, Caller: proved.Caller, Session: current}
	if decision.Reason == reason.ConditionFailed {
		decision.Failure = proved.Context.Failure
	}

	if decision.Reason == reason.Allowed {
		decision.Reason = proved.meets(need(site.Policy, request, url.Path(), proved.Caller), now)
	}

	if decision.Reason == reason.Allowed && jar.LacksPassword(current) {
		decision.Reason = reason.NeedsPassword
	}

	// A page load can afford the trip that brings the right groups; other
	// requests make it only if they would otherwise be refused.
	wantsGroups := decision.Reason == reason.NotAllowed ||
		decision.Reason == reason.Allowed && request.Method == http.MethodGet && request.isNavigation()
	switch {
	case proved.explains(decision.Reason):
		decision.Reason, decision.Refusal = proved.whyNot, proved.refusal
	case current == nil:
	case wantsGroups && jar.Outdated(current):
		decision.Reason = reason.GroupsChanged
	}
	if site.Policy.Observe && decision.Reason.Outcome() != reason.Allow {
		decision.Reason, decision.WouldBe = reason.Observed, decision.Reason
	}
	if current != nil && proved.due && decision.Reason.Outcome() == reason.Allow && revocations.Lag(now) < revocation.StaleAfter {
		decision.SetCookie = jar.Seal(*current.Claims, now)
	}
	if site.Policy.BasicAuth && decision.Reason.Outcome() == reason.Allow {
		decision.Authorization = decision.authorize(config, site, request)
	}
	if site.Policy.Assertion && decision.Reason.Outcome() == reason.Allow {
		decision.Assertion = assert(jar, &decision, now)
	}
	return decision
}

func locate(config *snapshot.Snapshot, request *Request) (site snapshot.Site, url weburl.URL, fault reason.Reason) {
	authority, valid := hostname.ParseAuthority(request.Authority)
	site, protected := config.Site(authority.Host)
	switch {
	case request.Fault != "":
		fault = request.Fault
	case !valid || strings.Contains(request.URI, "#"):
		fault = reason.MalformedRequest
	case !protected || !request.ByHost && site.Policy.ID != request.Policy:
		if fault = reason.UnknownHost; !request.ByHost && !config.HasPolicy(request.Policy) {
			fault = reason.UnknownPolicy
		}
	case len(site.Policy.Rules) == 0:
		fault = reason.InvalidPolicy
	}
	return site, weburl.New(config.Realm.Secure, authority, request.URI), fault
}

func judge(policy *snapshot.Policy, request *Request, path string, caller rules.Caller) reason.Reason {
	result := policy.Judge.Judge(request.Method, path, caller)
	switch {
	case result == reason.MalformedRequest:
	case policy.AllowCORSPreflight && request.isPreflight():
		return reason.Preflight
	case request.methodOverride != "":
		// The app may act on either method.
		return rules.Stricter(result, policy.Judge.Judge(request.methodOverride, path, caller))
	}
	return result
}

func need(policy *snapshot.Policy, request *Request, path string, caller rules.Caller) rules.Need {
	need := policy.Judge.Need(request.Method, path, caller)
	if request.methodOverride != "" {
		need = need.And(policy.Judge.Need(request.methodOverride, path, caller))
	}
	return need
}

// Identity returns a value for each of surface.IdentityHeaders.
func (d *Decision) Identity() (values [7]string) {
	if s := d.Session; s != nil {
		values = [...]string{s.Name, s.Email, string(s.Groups), cmp.Or(d.Caller.Device, s.Device), s.Computer(), s.Client(), d.Assertion.Token}
	} else if c := &d.Caller; c.Authenticated {
		// A device's name is never in X-Auth-User, where it could be taken for a user's.
		values = [...]string{"", "", string(c.DeviceGroups), c.Device, "", c.DeviceType, d.Assertion.Token}
	}
	if d.Assertion.trimmed {
		values[2] = string(d.Assertion.groups)
	}
	for i, value := range values {
		values[i] = cmp.Or(value, surface.NoValue)
	}
	return values
}
