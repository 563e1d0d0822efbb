package compile

import (
	"slices"
	"strings"
	"testing"
	"time"

	metav1 "k8s.io/apimachinery/pkg/apis/meta/v1"

	"github.com/sealgate/sealgate/api/v1alpha1"
	"github.com/sealgate/sealgate/internal/compiled"
)

const ready = v1alpha1.ReasonCompiled

// cluster compiles as the operator does: the resource that changed, and then
// only those that Commit names.
type cluster struct {
	*testing.T
	Resources
	catalog *Catalog
	now     time.Time
	results map[compiled.Ref]Result
}

// newCluster has a Realm at login.example.com, and example.com open to all.
func newCluster(t *testing.T) *cluster {
	c := &cluster{T: t, catalog: NewCatalog("sealgate"), now: time.Date(2026, 1, 1, 0, 0, 0, 0, time.UTC), results: map[compiled.Ref]Result{}}
	c.Secrets = Secrets{"local": usersSecret("alice", "bob")}
	c.apply(newKeyStore(), newRealm("local"), newDomain("example.com", "*"))
	return c
}

func (c *cluster) apply(resources ...metav1.Object) {
	for _, resource := range resources {
		c.reconcile(c.edit(resource, true))
	}
}

func (c *cluster) remove(resource metav1.Object) { c.reconcile(c.edit(resource, false)) }

func (c *cluster) edit(resource metav1.Object, keep bool) compiled.Ref {
	switch r := resource.(type) {
	case *v1alpha1.KeyStore:
		c.KeyStores = replaced(c.KeyStores, r, keep)
	case *v1alpha1.DevicePolicy:
		c.DevicePolicies = replaced(c.DevicePolicies, r, keep)
	case *v1alpha1.Realm:
		c.Realms = replaced(c.Realms, r, keep)
	case *v1alpha1.TrustedDomain:
		c.TrustedDomains = replaced(c.TrustedDomains, r, keep)
	case *v1alpha1.AuthPolicy:
		c.AuthPolicies = replaced(c.AuthPolicies, r, keep)
	}
	return c.ref(resource)
}

func replaced[R metav1.Object](list []R, r R, keep bool) []R {
	list = slices.DeleteFunc(list, func(old R) bool { return old.GetName() == r.GetName() && old.GetNamespace() == r.GetNamespace() })
	if keep {
		return append(list, r)
	}
	return list
}

func (c *cluster) ref(resource metav1.Object) compiled.Ref {
	kind := compiled.KindAuthPolicy
	switch resource.(type) {
	case *v1alpha1.KeyStore:
		kind = compiled.KindKeyStore
	case *v1alpha1.DevicePolicy:
		kind = compiled.KindDevicePolicy
	case *v1alpha1.Realm:
		kind = compiled.KindRealm
	case *v1alpha1.TrustedDomain:
		kind = compiled.KindTrustedDomain
	}
	return c.catalog.RefOf(kind, resource.GetNamespace(), resource.GetName())
}

func (c *cluster) reconcile(queue ...compiled.Ref) {
	for i := 0; i < len(queue); i++ {
		if i > 1000 {
			c.Fatal("the resources never settle")
		}
		result := Result{Ref: queue[i]}
		if compiler := c.catalog.compilers(c.Resources, c.now)[queue[i]]; compiler != nil {
			result = compiler()
		}
		c.results[result.Ref] = result
		queue = append(queue, c.catalog.Commit(result)...)
	}
}

// restart keeps only what was stored.
func (c *cluster) restart() {
	old := c.catalog
	c.catalog = NewCatalog("sealgate")
	for _, ref := range old.Refs() {
		object, err := compiled.Decode(ref.SecretName(), compiled.Encode(old.Get(ref)))
		if err != nil {
			c.Fatal(err)
		}
		c.catalog.Load(object)
	}
}

// expect checks a resource's Ready reason and, for a policy, the hosts it holds.
func (c *cluster) expect(resource metav1.Object, want v1alpha1.Reason, hosts ...string) Result {
	c.Helper()
	result := c.results[c.ref(resource)]
	if got := result.Condition(1); got.Reason != string(want) || !slices.Equal(heldHosts(result.Object), hosts) {
		c.Errorf("%s: %s (%s) holding %q, want %s holding %q", result.Ref, got.Reason, got.Message, heldHosts(result.Object), want, hosts)
	}
	return result
}

func admin(name string) metav1.ObjectMeta {
	return metav1.ObjectMeta{Namespace: "sealgate", Name: name}
}

func newKeyStore() *v1alpha1.KeyStore {
	return &v1alpha1.KeyStore{ObjectMeta: admin("keys"), Spec: v1alpha1.KeyStoreSpec{RotationInterval: metav1.Duration{Duration: time.Hour}, Keys: 4}}
}

// newRealm reads each source from the Secret of the same name.
func newRealm(sources ...string) *v1alpha1.Realm {
	realm := &v1alpha1.Realm{ObjectMeta: admin("default")}
	realm.Spec.PortalURL, realm.Spec.KeyStores = "https://login.example.com", v1alpha1.KeyStoreRefs{Private: "keys", Public: "keys"}
	for _, name := range sources {
		users := &v1alpha1.UsersSource{SecretRef: v1alpha1.SecretKeyRef{Name: name, Key: "users"}}
		realm.Spec.IdentitySources = append(realm.Spec.IdentitySources, v1alpha1.IdentitySource{Name: name, Users: users})
	}
	return realm
}

func usersSecret(names ...string) map[string][]byte {
	var list []byte
	for _, name := range names {
		list = append(list, "- {username: "+name+", passwordHash: $2b$04$"+strings.Repeat("a", 53)+"}\n"...)
	}
	return map[string][]byte{"users": list}
}

func newDomain(domain string, namespaces ...string) *v1alpha1.TrustedDomain {
	return &v1alpha1.TrustedDomain{
		ObjectMeta: admin(domain),
		Spec:       v1alpha1.TrustedDomainSpec{Domain: domain, AllowedNamespaces: namespaces, CookieScope: v1alpha1.CookieScopeHost},
	}
}

// newPolicy takes "namespace/name".
func newPolicy(id string, hosts ...string) *v1alpha1.AuthPolicy {
	namespace, name, _ := strings.Cut(id, "/")
	return &v1alpha1.AuthPolicy{
		ObjectMeta: metav1.ObjectMeta{Namespace: namespace, Name: name},
		Spec:       v1alpha1.AuthPolicySpec{Hosts: hosts, Rules: []v1alpha1.Rule{{Allow: &v1alpha1.Allow{Authenticated: true}}}},
	}
}
