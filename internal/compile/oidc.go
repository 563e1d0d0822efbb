package compile

import (
	"maps"
	"slices"
	"strings"

	"github.com/sealgate/sealgate/api/v1alpha1"
	"github.com/sealgate/sealgate/internal/compiled"
)

// maxAuthParameterSize keeps the authorization request within what providers accept.
const maxAuthParameterSize = 512

// reservedAuthParameters are the flow's own, or would replace them.
var reservedAuthParameters = []string{
	"client_id", "client_secret", "code_challenge", "code_challenge_method", "max_age", "nonce", "redirect_uri",
	"request", "request_uri", "response_mode", "response_type", "scope", "state",
}

// compileOIDC returns nil after any problem. field ends in ".oidc".
func compileOIDC(spec *v1alpha1.OIDCSource, field string, secrets Secrets, found *problems) *compiled.OIDC {
	before := len(*found)
	if issuer, cut := strings.CutSuffix(spec.Issuer, "/.well-known/openid-configuration"); cut {
		found.add(v1alpha1.ReasonInvalidSpec, field+".issuer", "that is the discovery document's address: write %s", issuer)
	} else if _, ok := parseServerURL(spec.Issuer); !ok {
		found.add(v1alpha1.ReasonInvalidSpec, field+".issuer", "%q must be a URL such as https://id.example.com: check its host, its port and any %% sign", spec.Issuer)
	}
	for _, name := range slices.Sorted(maps.Keys(spec.AuthParameters)) {
		if slices.Contains(reservedAuthParameters, name) {
			found.add(v1alpha1.ReasonInvalidSpec, field+".authParameters", "Sealgate decides %s itself: remove it", name)
		} else if name == "" || len(name)+len(spec.AuthParameters[name]) > maxAuthParameterSize {
			found.add(v1alpha1.ReasonInvalidSpec, field+".authParameters", "each needs a name, and with its value may have at most %d bytes", maxAuthParameterSize)
		}
	}
	provider := &compiled.OIDC{
		Issuer: spec.Issuer, ClientID: spec.ClientID,
		ClientSecret: secrets.credential(&spec.ClientSecretRef, field+".clientSecretRef", found),
		CA:           secrets.certificates(spec.CASecretRef, field+".caSecretRef", found),
		Scopes:       spec.Scopes, AuthParameters: spec.AuthParameters,
		Claims: spec.Claims, AssumeEmailVerified: spec.AssumeEmailVerified, RequiredClaims: spec.RequiredClaims,
		SkipReauthentication: spec.SkipReauthentication, SignOutAtProvider: spec.SignOutAtProvider,
	}
	if len(*found) > before {
		return nil
	}
	return provider
}
