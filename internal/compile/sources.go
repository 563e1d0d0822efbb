package compile

import (
	"reflect"
	"slices"

	"github.com/sealgate/sealgate/api/v1alpha1"
	"github.com/sealgate/sealgate/internal/compiled"
)

// compileSources inlines each source's Secrets. A missing Secret empties its source.
func compileSources(specs []v1alpha1.IdentitySource, secrets Secrets, previous *compiled.Realm, found *problems) []compiled.Source {
	sources := make([]compiled.Source, len(specs))
	for i, spec := range specs {
		field := item("spec.identitySources", i)
		sources[i] = compiled.Source{Name: spec.Name, DisplayName: spec.DisplayName, Prefix: spec.Prefix}
		known := len(*found)
		switch {
		case spec.LDAP != nil:
			sources[i].LDAP = compileLDAP(spec.LDAP, field+".ldap", secrets, found)
		case spec.OIDC != nil:
			sources[i].OIDC = compileOIDC(spec.OIDC, field+".oidc", secrets, found)
		case spec.GitHub != nil:
			sources[i].GitHub = compileGitHub(spec.GitHub, field+".github", secrets, found)
		}
		if damaged := (*found)[known:]; len(damaged) > 0 && !slices.ContainsFunc(damaged, func(p Problem) bool { return p.Reason != v1alpha1.ReasonInvalidSecret }) {
			keepLastGood(&sources[i], spec, previous)
		}
		if spec.GitHub != nil && spec.GitHub.AllowEveryone && spec.Prefix == "" && len(specs) > 1 {
			sources[i].GitHub = nil
			found.add(v1alpha1.ReasonNameCollision, field+".prefix", "with allowEveryone, strangers choose this source's names and groups, and could match another source's: set a prefix, such as \"github:\"")
		}
	}
	// The lists of users come last, since they get the room that is left.
	inlineUsers(sources, specs, secrets, previous, found)
	return sources
}

// keepLastGood spares a source's users a sign-out when only its Secret is damaged.
func keepLastGood(source *compiled.Source, spec v1alpha1.IdentitySource, previous *compiled.Realm) {
	if previous == nil {
		return
	}
	if i := slices.IndexFunc(previous.Spec.IdentitySources, func(earlier v1alpha1.IdentitySource) bool { return reflect.DeepEqual(earlier, spec) }); i >= 0 {
		*source = previous.Sources[i]
	}
}
