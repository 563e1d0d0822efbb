package compile

import (
	"reflect"
	"slices"

	"github.com/sealgate/sealgate/api/v1alpha1"
	"github.com/sealgate/sealgate/internal/compiled"
	"github.com/sealgate/sealgate/internal/users"
)

// maxSourcesSize leaves room in the Realm's 1 MiB Secret for the logo and the spec.
const maxSourcesSize = 768 << 10

func sourceSecrets(spec v1alpha1.IdentitySource) (names []string) {
	switch {
	case spec.LDAP != nil:
		for _, ref := range []*v1alpha1.SecretKeyRef{spec.LDAP.BindPasswordSecretRef, spec.LDAP.CASecretRef} {
			if ref != nil {
				names = append(names, ref.Name)
			}
		}
	case spec.OIDC != nil:
		names = oidcSecrets(spec.OIDC)
	case spec.GitHub != nil:
		names = gitHubSecrets(spec.GitHub)
	case spec.Htpasswd != nil:
		names = []string{spec.Htpasswd.SecretRef.Name}
	case spec.Users != nil:
		names = []string{spec.Users.SecretRef.Name}
	}
	return names
}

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

// inlineUsers leaves a source its last good users if its list cannot be read.
func inlineUsers(sources []compiled.Source, specs []v1alpha1.IdentitySource, secrets Secrets, previous *compiled.Realm, found *problems) {
	sourceOf := map[string]string{}
	for i, spec := range specs {
		source, field := &sources[i], item("spec.identitySources", i)
		list, ok := userListOf(spec)
		if !ok {
			continue
		}
		ref, refField := list.ref, field+"."+list.field+".secretRef"
		data, ok := secrets.value(ref, refField, found)
		if !ok {
			continue
		}
		var leftOut []error
		var err error
		if source.Users, leftOut, err = list.parse(data); err != nil {
			found.add(v1alpha1.ReasonInvalidSecret, refField, "%s in Secret %s: %v", ref.Key, ref.Name, err)
			source.Users = lastGoodUsers(previous, spec.Name)
		} else if compiled.Size(&compiled.Realm{Sources: sources}) > maxSourcesSize {
			found.add(v1alpha1.ReasonInvalidSecret, refField, "with Secret %s the users of all sources exceed %d KiB: remove some", ref.Name, maxSourcesSize>>10)
			source.Users = lastGoodUsers(previous, spec.Name)
		}
		for _, err := range leftOut {
			found.add(v1alpha1.ReasonInvalidSecret, refField, "%s in Secret %s: %v", ref.Key, ref.Name, err)
		}
		source.Users = slices.DeleteFunc(source.Users, func(user users.User) bool {
			name := users.Fold(spec.Prefix + user.Username)
			first, taken := sourceOf[name]
			if taken {
				found.add(v1alpha1.ReasonNameCollision, field+".prefix", "sources %s and %s both have a user %s, and only the first can sign in: give one source a prefix", first, spec.Name, name)
			} else {
				sourceOf[name] = spec.Name
			}
			return taken
		})
	}
}

// userList is a source whose accounts are all in a Secret.
type userList struct {
	field string
	ref   v1alpha1.SecretKeyRef
	parse func(data []byte) (list []users.User, leftOut []error, err error)
}

func userListOf(spec v1alpha1.IdentitySource) (userList, bool) {
	switch {
	case spec.Htpasswd != nil:
		return userList{"htpasswd", v1alpha1.SecretKeyRef(spec.Htpasswd.SecretRef), users.ParseHtpasswd}, true
	case spec.Users != nil:
		return userList{"users", spec.Users.SecretRef, func(data []byte) ([]users.User, []error, error) {
			list, err := users.Parse(data)
			return list, nil, err
		}}, true
	}
	return userList{}, false
}

func lastGoodUsers(previous *compiled.Realm, sourceName string) []users.User {
	if previous != nil {
		for _, source := range previous.Sources {
			if source.Name == sourceName {
				return slices.Clone(source.Users)
			}
		}
	}
	return nil
}
