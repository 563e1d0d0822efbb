// Package check answers a proxy's "may this request pass?" from memory.
package check

import (
	"cmp"
	"net/http"
	"strings"
	"time"

	"github.com/sealgate/sealgate/authserver/internal/identity"
	"github.com/sealgate/sealgate/authserver/internal/reason"
	"github.com/sealgate/sealgate/authserver/internal/revocation"
	"github.com/sealgate/sealgate/authserver/internal/rules"
	"github.com/sealgate/sealgate/authserver/internal/session"
	"github.com/sealgate/sealgate/authserver/internal/snapshot"
	"github.com/sealgate/sealgate/authserver/internal/weburl"
	"github.com/sealgate/sealgate/internal/hostname"
	"github.com/sealgate/sealgate/internal/surface"
)

// Decision is the answer to a Request.
type Decision struct {
	Reason reason.Reason
	// URL is the request's, once it is known to be on a protected host.
	URL weburl.URL
	// Session is nil if the client is not signed in.
	Session *session.Session
	// SetCookie is the session sealed again, if it was due and the request is allowed.
	SetCookie string
}

// Decide is the one decision behind every dialect. It does no I/O.
func Decide(config *snapshot.Snapshot, revocations *revocation.Feed, request *Request, now time.Time) Decision {
	if config.Realm == nil || !revocations.Loaded() {
		return Decision{Reason: reason.NotReady}
	}
	site, url, fault := locate(config, request)
	if fault != "" {
		return Decision{Reason: fault}
	}
	jar := session.Jar{Config: config, Site: site}
	current, whyNone := jar.Read(request.cookies, revocations, now)
	decision := Decision{Reason: judge(site.Policy, request, url.Path(), current), URL: url, Session: current}

	if decision.Reason == reason.Allowed {
		decision.Reason = need(site.Policy, request, url.Path(), &current.User).Judge(current.Choices, current.Proof, now)
	}

	// A page load can afford the trip that brings the right groups; other
	// requests make it only if they would otherwise be refused.
	wantsGroups := decision.Reason == reason.NotAllowed ||
		decision.Reason == reason.Allowed && request.Method == http.MethodGet && request.isNavigation()
	switch {
	case decision.Reason == reason.NoCookie:
		decision.Reason = whyNone
	case current == nil:
	case wantsGroups && jar.Outdated(current):
		decision.Reason = reason.GroupsChanged
	case current.Due && decision.Reason.Outcome() == reason.Allow && revocations.Lag(now) < revocation.StaleAfter:
		decision.SetCookie = jar.Seal(*current.Claims, now)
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
	case !request.ByHost && !config.HasPolicy(request.Policy):
		fault = reason.UnknownPolicy
	case !protected || !request.ByHost && site.Policy.ID != request.Policy:
		fault = reason.UnknownHost
	case len(site.Policy.Rules) == 0:
		fault = reason.InvalidPolicy
	}
	return site, weburl.New(config.Realm.Secure, authority, request.URI), fault
}

func judge(policy *snapshot.Policy, request *Request, path string, current *session.Session) reason.Reason {
	var user *identity.User
	if current != nil {
		user = &current.User
	}
	result := policy.Judge.Judge(request.Method, path, rules.Browser(user))
	switch {
	case result == reason.MalformedRequest:
	case policy.AllowCORSPreflight && request.isPreflight():
		return reason.Preflight
	case request.methodOverride != "":
		// The app may act on either method.
		return rules.Stricter(result, policy.Judge.Judge(request.methodOverride, path, rules.Browser(user)))
	}
	return result
}

func need(policy *snapshot.Policy, request *Request, path string, user *identity.User) rules.Need {
	need := policy.Judge.Need(request.Method, path, rules.Browser(user))
	if request.methodOverride != "" {
		need = need.And(policy.Judge.Need(request.methodOverride, path, rules.Browser(user)))
	}
	return need
}

// Identity returns a value for each of surface.IdentityHeaders.
func (d *Decision) Identity() (values [6]string) {
	if s := d.Session; s != nil {
		values = [...]string{s.Name, s.Email, string(s.Groups), s.KnownDevice.String(), s.Computer(), s.Client()}
	}
	for i, value := range values {
		values[i] = cmp.Or(value, surface.NoValue)
	}
	return values
}
