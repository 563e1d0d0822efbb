package compile

import (
	"testing"

	"github.com/sealgate/sealgate/api/v1alpha1"
)

func TestBasicAuthFollowsTheRealm(t *testing.T) {
	c := newCluster(t)
	allowing := func(namespaces ...string) *v1alpha1.Realm {
		realm := newRealm()
		realm.Spec.BasicAuth.AllowedNamespaces = namespaces
		return realm
	}
	policy := newPolicy("shop/web", "shop.example.com")
	policy.Spec.BasicAuth = true
	c.apply(newKeyStore(), allowing("other"), newDomain("example.com", "shop"), policy)
	c.expect(policy, v1alpha1.ReasonBasicAuthNotAllowed, "shop.example.com")
	c.apply(allowing("other", "shop"))
	c.expect(policy, v1alpha1.ReasonCompiled, "shop.example.com")
	c.apply(allowing())
	c.expect(policy, v1alpha1.ReasonBasicAuthNotAllowed, "shop.example.com")

	shared := newDomain("example.com", "shop")
	shared.Spec.CookieScope = v1alpha1.CookieScopeDomain
	c.apply(allowing("shop"), shared)
	c.expect(policy, v1alpha1.ReasonBasicAuthNotAllowed, "shop.example.com")
}
