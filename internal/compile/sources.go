package compile

import (
	"slices"

	"github.com/sealgate/sealgate/api/v1alpha1"
	"github.com/sealgate/sealgate/internal/compiled"
	"github.com/sealgate/sealgate/internal/users"
)

// maxUsersSize leaves room in the Realm's 1 MiB Secret for the logo and the spec.
const maxUsersSize = 768 << 10

// compileSources inlines each source's users. A missing Secret empties its
// source; one that cannot be read leaves the source's last good users.
func compileSources(specs []v1alpha1.IdentitySource, secrets Secrets, previous *compiled.Realm, found *problems) []compiled.Source {
	var sources []compiled.Source
	sourceOf := map[string]string{}
	for i, spec := range specs {
		field := item("spec.identitySources", i)
		sources = append(sources, compiled.Source{Name: spec.Name, Prefix: spec.Prefix})
		source, ref := &sources[i], spec.Users.SecretRef
		data, ok := secrets.value(ref, field+".users.secretRef", found)
		if !ok {
			continue
		}
		var err error
		if source.Users, err = users.Parse(data); err != nil {
			found.add(v1alpha1.ReasonInvalidSecret, field+".users.secretRef", "%s in Secret %s: %v", ref.Key, ref.Name, err)
			source.Users = lastGoodUsers(previous, spec.Name)
		} else if compiled.Size(&compiled.Realm{Sources: sources}) > maxUsersSize {
			found.add(v1alpha1.ReasonInvalidSecret, field+".users.secretRef", "with Secret %s the users of all sources exceed %d KiB: remove some", ref.Name, maxUsersSize>>10)
			source.Users = lastGoodUsers(previous, spec.Name)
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
	return sources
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
