package surface

const (
	// HeaderAuthorization carries the password to an app that wants HTTP Basic.
	HeaderAuthorization = "Authorization"
	// HeaderReplaceAuthorization on an allow tells the proxy to drop the client's
	// Authorization, and to use the check's if there is one.
	HeaderReplaceAuthorization = "X-Sealgate-Replace-Authorization"
)

// PasswordCookie keeps the password on the portal's host, for hand-offs to such apps.
const PasswordCookie = "sealgate-basic"
