package surface

// HeaderClientCertificate is set or removed on every check by the printed
// configurations of nginx and Caddy. The name is ingress-nginx's.
const HeaderClientCertificate = "Ssl-Client-Cert"

// HeaderTraefikCertificate is set by Traefik's passTLSClientCert.
const HeaderTraefikCertificate = "X-Forwarded-Tls-Client-Cert"

// HeaderForwardedFor lists the addresses that a request came through, the nearest last.
const HeaderForwardedFor = "X-Forwarded-For"

// PartnerTokenPath on the portal's host mints tokens for partners.
const PartnerTokenPath = "/partner-token"

// MethodOverrideHeaders make some apps act on another method than the request's.
func MethodOverrideHeaders() [3]string {
	return [...]string{"X-HTTP-Method-Override", "X-HTTP-Method", "X-Method-Override"}
}
