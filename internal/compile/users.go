package compile

import (
	"slices"

	"github.com/sealgate/sealgate/api/v1alpha1"
	"github.com/sealgate/sealgate/internal/compiled"
	"github.com/sealgate/sealgate/internal/users"
)

// maxSourcesSize leaves room in the Realm's 1 MiB Secret for the logo and the spec.
const maxSourcesSize = 768 << 10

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

// UserListRef is where a source's accounts are, if they are all in a Secret.
func UserListRef(spec v1alpha1.IdentitySource) (ref v1alpha1.SecretKeyRef, isList bool) {
	list, isList := userListOf(spec)
	return list.ref, isList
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
