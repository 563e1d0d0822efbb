// Package surface names the routes, headers and cookies on which the auth
// server and the proxies' configuration must agree.
package surface

// Routes of the agent, which every protected host sends to the portal listener.
const (
	AgentPrefix  = "/.sealgate/"
	StartPath    = AgentPrefix + "start"
	CallbackPath = AgentPrefix + "callback"
	LogoutPath   = AgentPrefix + "logout"
	UserInfoPath = AgentPrefix + "userinfo"
	DeniedPath   = AgentPrefix + "denied"
)

// ReturnParam is the query parameter that carries the URL to come back to.
const ReturnParam = "rd"

// Headers that nginx sends with a check, and with a denial to DeniedPath.
const (
	HeaderOriginalURL    = "X-Original-URL"
	HeaderOriginalMethod = "X-Original-Method"
	HeaderRealIP         = "X-Real-IP"
	HeaderOriginalURI    = "X-Original-URI"
)

// HeaderReason says why a request was denied.
const HeaderReason = "X-Sealgate-Reason"

// Headers that tell the app who is calling.
const (
	HeaderUser     = "X-Auth-User"
	HeaderEmail    = "X-Auth-Email"
	HeaderGroups   = "X-Auth-Groups"
	HeaderDevice   = "X-Auth-Device"
	HeaderComputer = "X-Auth-Computer"
	HeaderClient   = "X-Auth-Client"
	// HeaderAssertion has a value only where the AuthPolicy asks for one.
	HeaderAssertion = "X-Auth-Assertion"
)

// IdentityHeaders are all set on every allow, so that a client's copy never survives.
func IdentityHeaders() [7]string {
	return [...]string{HeaderUser, HeaderEmail, HeaderGroups, HeaderDevice, HeaderComputer, HeaderClient, HeaderAssertion}
}

// NoValue stands in an identity header that has no value.
const NoValue = "-"

// Cookie names over plain HTTP. Over HTTPS each gets HostCookiePrefix, except
// that an AppCookie shared by a domain gets SecureCookiePrefix.
const (
	AppCookie    = "sealgate"
	NonceCookie  = "sealgate-nonce"
	PortalCookie = "sealgate-portal"
	// AttemptCookie names a sign-in that is under way.
	AttemptCookie = "sealgate-attempt"
	// DeviceCookie is followed by a hyphen and its key's generation.
	DeviceCookie = "sealgate-device"

	HostCookiePrefix   = "__Host-"
	SecureCookiePrefix = "__Secure-"
)
