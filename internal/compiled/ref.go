package compiled

import (
	"cmp"
	"slices"
	"strings"

	"github.com/sealgate/sealgate/api/v1alpha1"
)

// Kind is a kind of resource.
type Kind string

// The kinds.
const (
	KindKeyStore      Kind = "KeyStore"
	KindRealm         Kind = "Realm"
	KindTrustedDomain Kind = "TrustedDomain"
	KindDevicePolicy  Kind = "DevicePolicy"
	KindAuthPolicy    Kind = "AuthPolicy"
	// KindRealmKey has a Secret, but no resource.
	KindRealmKey Kind = "RealmKey"
)

// Each kind depends only on itself and those before it.
var kinds = []Kind{KindRealmKey, KindKeyStore, KindDevicePolicy, KindRealm, KindTrustedDomain, KindAuthPolicy}

// Ref names a resource. Namespace is empty for the admin's kinds when they are
// in Sealgate's namespace, where they belong.
type Ref struct {
	Kind      Kind
	Namespace string
	Name      string
}

// RefOf names a resource, for a Sealgate that runs in the namespace home. It may be Ignored.
func RefOf(kind Kind, namespace, name, home string) Ref {
	if kind != KindAuthPolicy && namespace == home {
		namespace = ""
	}
	return Ref{Kind: kind, Namespace: namespace, Name: name}
}

// RealmRef names the one Realm.
func RealmRef() Ref { return Ref{Kind: KindRealm, Name: v1alpha1.RealmName} }

// RealmKeyRef names the one RealmKey.
func RealmKeyRef() Ref { return Ref{Kind: KindRealmKey, Name: v1alpha1.RealmName} }

func (r Ref) String() string {
	if r.Namespace == "" {
		return string(r.Kind) + " " + r.Name
	}
	return string(r.Kind) + " " + r.Namespace + "/" + r.Name
}

// Compare orders kinds by dependence, and then by namespace and name.
func (r Ref) Compare(other Ref) int {
	return cmp.Or(
		cmp.Compare(slices.Index(kinds, r.Kind), slices.Index(kinds, other.Kind)),
		cmp.Compare(r.Namespace, other.Namespace),
		cmp.Compare(r.Name, other.Name),
	)
}

// Ignored reports whether r is one of the admin's kinds outside Sealgate's namespace.
func (r Ref) Ignored() bool { return r.Kind != KindAuthPolicy && r.Namespace != "" }

// SecretName is the name of r's compiled Secret, or "" if r is Ignored. No two
// resources share one, since a namespace's name has no dot.
func (r Ref) SecretName() string {
	switch {
	case r.Ignored():
		return ""
	case r.Kind == KindAuthPolicy:
		return r.Kind.secretPrefix() + r.Namespace + "." + r.Name
	}
	return r.Kind.secretPrefix() + r.Name
}

// ParseSecretName is the inverse of SecretName.
func ParseSecretName(secretName string) (Ref, bool) {
	for _, kind := range kinds {
		name, ok := strings.CutPrefix(secretName, kind.secretPrefix())
		if !ok {
			continue
		}
		ref := Ref{Kind: kind, Name: name}
		if kind == KindAuthPolicy {
			ref.Namespace, ref.Name, _ = strings.Cut(name, ".")
		}
		return ref, ref.Name != ""
	}
	return Ref{}, false
}

func (k Kind) secretPrefix() string { return "sealgate-" + strings.ToLower(string(k)) + "-" }
