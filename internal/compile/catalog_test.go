package compile

import (
	"slices"
	"testing"
	"time"

	metav1 "k8s.io/apimachinery/pkg/apis/meta/v1"

	"github.com/sealgate/sealgate/api/v1alpha1"
	"github.com/sealgate/sealgate/internal/compiled"
	"github.com/sealgate/sealgate/internal/keyring"
)

func TestResourcesMayArriveInAnyOrder(t *testing.T) {
	c := newCluster(t)
	policy, realm, domain, store := newPolicy("shop/web", shopHost), newRealm("local"), newDomain("example.com", "*"), newKeyStore()
	c.remove(realm)
	c.remove(domain)
	c.remove(store)
	c.apply(policy, domain)
	c.expect(policy, v1alpha1.ReasonRealmNotFound, shopHost)
	c.apply(realm)
	c.expect(policy, ready, shopHost)
	c.expect(realm, v1alpha1.ReasonKeyStoreNotFound)
	c.apply(store)
	c.expect(realm, ready)
}

func TestAdminKindsAreIgnoredInOtherNamespaces(t *testing.T) {
	c := newCluster(t)
	for _, resource := range []metav1.Object{newKeyStore(), newRealm("other"), newDomain("example.com", "shop")} {
		resource.SetNamespace("shop")
		c.apply(resource)
		if c.expect(resource, v1alpha1.ReasonWrongNamespace).Object != nil {
			t.Errorf("%T was compiled", resource)
		}
		c.remove(resource)
	}
	if refs := c.catalog.Refs(); len(refs) != 3 {
		t.Errorf("in force: %v", refs)
	}
}

func TestSync(t *testing.T) {
	c := newCluster(t)
	c.apply(newPolicy("z/old", shopHost), newPolicy("z/gone", "gone.example.com"))
	c.restart()
	if _, change := c.catalog.Sync(c.Resources, c.now.Add(time.Minute)); len(change.Put)+len(change.Delete) > 0 {
		t.Errorf("nothing was edited, but got %+v", change)
	}
	// The taker is compiled before the holder lets go.
	c.AuthPolicies = []*v1alpha1.AuthPolicy{newPolicy("a/new", shopHost, "gone.example.com"), newPolicy("z/old", "old.example.com")}
	results, change := c.catalog.Sync(c.Resources, c.now)
	if slices.ContainsFunc(results, func(r Result) bool { return len(r.Problems) > 0 }) || len(change.Put) != 2 || len(change.Delete) != 1 {
		t.Errorf("got %+v and %+v", results, change)
	}
}

func TestEmergencyRotationWithdrawsEveryKeyOnce(t *testing.T) {
	c, store := newCluster(t), newKeyStore()
	ring := func() keyring.Ring { return c.catalog.Get(c.ref(store)).(*compiled.KeyStore).Ring }
	c.now = c.now.Add(90 * time.Minute)
	c.apply(store)
	for _, step := range []struct {
		token     string
		withdraws bool
	}{{"one", true}, {"one", false}, {"", false}, {"one", false}, {"two", true}} {
		before := ring()
		c.restart()
		store.Annotations = map[string]string{v1alpha1.EmergencyRotationAnnotation: step.token}
		c.apply(store)
		for _, old := range before {
			if kept := slices.ContainsFunc(ring(), func(key keyring.Key) bool { return slices.Equal(key.Secret, old.Secret) }); kept == step.withdraws {
				t.Errorf("%+v: key %s kept: %v", step, old.ID, kept)
			}
		}
	}
}

func TestInvalidDomains(t *testing.T) {
	c := newCluster(t)
	eager, shared := newDomain("example.org", "shop"), newDomain("localhost", "shop")
	eager.Spec.EagerHosts, shared.Spec.CookieScope = []string{"badexample.org"}, v1alpha1.CookieScopeDomain
	for _, domain := range []*v1alpha1.TrustedDomain{newDomain("com", "*"), newDomain("co.uk", "*"), newDomain("github.io", "*"), eager, shared} {
		c.apply(domain)
		if c.expect(domain, v1alpha1.ReasonInvalidSpec).Object != nil {
			t.Errorf("%s is in force", domain.Name)
		}
	}
	c.apply(newDomain("localhost", "*"))
	c.expect(newDomain("localhost"), ready)
}

func TestSecondResourceForADomainWaitsForTheFirst(t *testing.T) {
	c := newCluster(t)
	second, policy := newDomain("EXAMPLE.com.", "bank"), newPolicy("shop/web", shopHost)
	c.apply(second, policy)
	c.expect(second, v1alpha1.ReasonDomainConflict)
	c.expect(policy, ready, shopHost)
	c.remove(newDomain("example.com"))
	c.expect(second, ready)
	c.expect(policy, v1alpha1.ReasonHostNotTrusted)
}

func TestDomainCookieNeverReachesAnotherNamespace(t *testing.T) {
	c, shared := newCluster(t), newDomain("example.org", "shop")
	shared.Spec.CookieScope = v1alpha1.CookieScopeDomain
	c.apply(shared)
	for _, namespace := range []string{"bank", "shop", "*"} {
		c.apply(newDomain("a.b.example.org", namespace))
		reason, scope := v1alpha1.ReasonDomainConflict, v1alpha1.CookieScopeHost
		if namespace == "shop" {
			reason, scope = ready, v1alpha1.CookieScopeDomain
		}
		if got := c.expect(shared, reason).Object.(*compiled.TrustedDomain).CookieScope; got != scope {
			t.Errorf("with %s inside: scope %s", namespace, got)
		}
	}
}
