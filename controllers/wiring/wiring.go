// Package wiring describes how a proxy is connected to Sealgate, in terms that
// every proxy shares. Below it are a package for each proxy, and those that
// read a cluster (lookup, routes, watch) and write to one (wirer).
//
// App teams choose some of these values, and a proxy's configuration is code.
// So each type can be made only by its Parse function, which admits no quote,
// semicolon, dollar sign, brace, backslash or control character.
package wiring

import "errors"

// What no proxy can be configured for.
var (
	ErrNoHost         = errors.New("the policy has no host")
	ErrWildcardPortal = errors.New("the portal's host cannot be a wildcard: give the host of the Realm's portalURL")
)

// Site is a policy and the hosts that it protects.
type Site struct {
	Policy Policy
	Hosts  []Host
	// BasicAuth matters to the proxies that cannot tell from the check's reply
	// whether to replace the Authorization header.
	BasicAuth bool
}

// Endpoints are Sealgate's listeners, as the proxy reaches them.
type Endpoints struct {
	Check  Address
	Portal Address
}
