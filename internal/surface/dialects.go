package surface

// CheckNginxPrefix is the check listener's route for nginx. The policy's namespace and name follow.
const CheckNginxPrefix = "/check/nginx/"

// Routes of the check listener whose replies reach the client.
const (
	// CheckForwardedPrefix is for Traefik and Caddy. The policy's namespace and name follow.
	CheckForwardedPrefix = "/check/forwarded/"
	// CheckEnvoyPrefix is Envoy's path_prefix where the host picks the policy. The client's path follows, with its own slash.
	CheckEnvoyPrefix = "/check/envoy"
	// CheckEnvoyPolicyPrefix is the same for one policy, whose namespace and name come before the path.
	CheckEnvoyPolicyPrefix = "/check/envoy-policy/"
)

// IngressNginxQuery on an nginx check's URL says that the proxy should be ingress-nginx.
// The host that nginx routed to comes last, since it may hold any character.
const IngressNginxQuery = "proxy=ingress-nginx&host=$host"

// PolicyExtension is the context extension in which Envoy names a policy, as NAMESPACE/NAME.
const PolicyExtension = "policy"

// Headers that Traefik and Caddy send with a check.
const (
	HeaderForwardedMethod = "X-Forwarded-Method"
	HeaderForwardedHost   = "X-Forwarded-Host"
	HeaderForwardedURI    = "X-Forwarded-Uri"
)

// PathOverrideHeaders must not reach the app: some frameworks route on them
// instead of the path that was checked.
func PathOverrideHeaders() [2]string { return [...]string{HeaderOriginalURL, "X-Rewrite-URL"} }
