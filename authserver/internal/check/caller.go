package check

import (
	"time"

	"github.com/sealgate/sealgate/api/v1alpha1"
	"github.com/sealgate/sealgate/authserver/internal/identity"
	"github.com/sealgate/sealgate/authserver/internal/reason"
	"github.com/sealgate/sealgate/authserver/internal/rules"
	"github.com/sealgate/sealgate/authserver/internal/session"
	"github.com/sealgate/sealgate/authserver/internal/weburl"
	"github.com/sealgate/sealgate/internal/module"
)

// proof is what a request has shown about its caller.
type proof struct {
	rules.Caller
	// session is nil unless the caller passed a chain that has one.
	session *session.Session
	// due says that the session should be sealed again.
	due bool
	// whyNot is set unless the caller passed.
	whyNot reason.Reason
	// refusal is set if something other than the cookie is at fault.
	refusal *module.Refusal
	// chain is nil if none applies.
	chain *module.Chain
	// noChain says that the caller could not have passed.
	noChain bool
}

var reasonFor = map[module.Fault]reason.Reason{
	module.Missing:       reason.NoCredential,
	module.Malformed:     reason.MalformedCredential,
	module.Invalid:       reason.InvalidCredential,
	module.Expired:       reason.ExpiredCredential,
	module.Withdrawn:     reason.WithdrawnCredential,
	module.Replayed:      reason.ReplayedSignature,
	module.WrongAddress:  reason.AddressNotAllowed,
	module.UnknownType:   reason.UnknownDeviceType,
	module.AmbiguousType: reason.AmbiguousRequest,
}

// prove runs the chain of the type that a request claims. supposed is nil in a check.
func prove(jar session.Jar, memory *Memory, request *Request, url weburl.URL, supposed *Supposition, now time.Time) (p proof) {
	config, policy := jar.Config, jar.Site.Policy
	p.DeviceType, p.Address = v1alpha1.DeviceTypeUnknown, request.client(config.Realm.Proxies)
	types, exists := config.DeviceTypes(policy.DevicePolicy)
	if !exists {
		p.whyNot, p.noChain = reason.UnknownDevicePolicy, true
		return p
	}
	chain := module.BrowserChain()
	var seen *module.Request
	// Where there are no device types, a browser pays nothing for them.
	if types != nil {
		seen = &module.Request{
			Method: request.Method, Secure: url.Secure, Host: url.Host, Authority: url.Authority.String(), URI: url.URI,
			Header: request.header(), Address: p.Address, PeerCertificate: request.PeerCertificate, Encodings: request.encodings,
			Now: now, RealmKey: config.RealmSecret(), Memory: memory.Modules,
		}
		chain, p.refusal = types.Choose(seen)
	}
	if supposed != nil {
		chain, p.refusal = supposed.chain(types, chain, p.refusal)
	}
	if p.refusal != nil {
		p.whyNot, p.noChain = reasonFor[p.refusal.Fault], true
		return p
	}
	p.DeviceType, p.chain = chain.Type, chain
	var current *session.Session
	if chain.HasSession {
		current, p.due, p.whyNot = jar.Read(request.cookies, memory.Revocations, now)
	}
	if !chain.IsUsual() {
		seen.SignedIn = current != nil
		var refusal *module.Refusal
		if p.Device, refusal = chain.Verify(seen); refusal != nil && refusal.Fault != module.SignedOut {
			p.whyNot, p.refusal = reasonFor[refusal.Fault], refusal
			return p
		}
	}
	if chain.HasSession && current == nil {
		return p
	}
	p.Passed, p.Authenticated, p.DeviceGroups, p.whyNot = true, chain.Authenticates, identity.Groups(chain.Groups), ""
	if current != nil {
		p.session, p.User = current, &current.User
	}
	return p
}

// explains reports whether whyNot says more than the rules' verdict does.
func (p *proof) explains(verdict reason.Reason) bool {
	return verdict == reason.NoCookie || p.noChain && verdict == reason.DeviceTypeNotAllowed
}

// meets judges what the rules require of a sign-in. A device with none cannot go and get one.
func (p *proof) meets(need rules.Need, now time.Time) reason.Reason {
	switch {
	case p.session != nil:
		return need.Judge(p.session.Choices, p.session.Proof, now)
	case need != rules.Need{}:
		return reason.DeviceTypeNotAllowed
	}
	return reason.Allowed
}
