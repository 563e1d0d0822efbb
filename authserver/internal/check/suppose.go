package check

import (
	"strings"
	"time"

	"github.com/sealgate/sealgate/authserver/internal/cookie"
	"github.com/sealgate/sealgate/authserver/internal/reason"
	"github.com/sealgate/sealgate/authserver/internal/revocation"
	"github.com/sealgate/sealgate/authserver/internal/rules"
	"github.com/sealgate/sealgate/authserver/internal/session"
	"github.com/sealgate/sealgate/authserver/internal/snapshot"
	"github.com/sealgate/sealgate/internal/module"
)

// Supposition stands in for the credentials that a request would carry.
type Supposition struct {
	// SignIn is nil for nobody.
	SignIn *cookie.Claims
	// DeviceType, if empty, is read from the request.
	DeviceType string
	// Device is the name that a credential proves, with or without its type.
	Device string
	// Trace is told of each rule that is tried.
	Trace func(rules.Step)
}

// Suppose is Decide with the caller's credentials taken as valid. All else is
// judged, addresses and denied devices included. The chain is nil if none applies.
func Suppose(config *snapshot.Snapshot, request *Request, given Supposition, now time.Time) (Decision, *module.Chain) {
	if config.Realm == nil {
		return Decision{Reason: reason.NotReady}, nil
	}
	site, url, fault := locate(config, request)
	if fault != "" {
		return Decision{Reason: fault}, nil
	}
	jar, memory := session.Jar{Config: config, Site: site}, &Memory{Revocations: revocation.NewFeed(nil)}
	asked := *request
	asked.cookies = ""
	if given.SignIn != nil && config.KeyStore(given.SignIn.Private) != nil {
		// A real cookie, so that groups are left out as they would be.
		asked.cookies = jar.Seal(*given.SignIn, now)
	}
	proved := prove(jar, memory, &asked, url, &given, now)
	return conclude(jar, memory.Revocations, request, url, &proved, given.Trace, now), proved.chain
}

// chain replaces what the request itself chose.
func (s *Supposition) chain(types *module.Types, chosen *module.Chain, refusal *module.Refusal) (*module.Chain, *module.Refusal) {
	if s.DeviceType != "" {
		if chosen, refusal = types.Claimed(s.DeviceType), nil; chosen == nil {
			refusal = &module.Refusal{Fault: module.UnknownType, Cause: "there is no such type, and no chain for unknown ones"}
		}
	}
	if refusal != nil {
		return nil, refusal
	}
	return chosen.Supposing(strings.TrimPrefix(s.Device, chosen.Type+"/")), nil
}
