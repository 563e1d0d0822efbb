package compile

import (
	"strings"
	"testing"

	"github.com/sealgate/sealgate/api/v1alpha1"
	"github.com/sealgate/sealgate/internal/compiled"
)

const shopHost = "shop.example.com"

func TestHostStaysWithItsHolderUntilItLetsGo(t *testing.T) {
	c := newCluster(t)
	holder, rival := newPolicy("shop/web", shopHost), newPolicy("a/older", "SHOP.example.com.", "own.example.com")
	c.apply(newPolicy("a/older", "own.example.com"), holder, rival)
	c.restart()
	c.apply(rival, holder)
	c.expect(holder, ready, shopHost)
	if message := c.expect(rival, v1alpha1.ReasonHostConflict, "own.example.com").Condition(1).Message; !strings.Contains(message, "spec.hosts[0]") || !strings.Contains(message, "shop/web") {
		t.Errorf("the message names neither the field nor the holder: %s", message)
	}

	c.apply(newPolicy("shop/web", "new.example.com"))
	c.expect(rival, ready, "own.example.com", shopHost)
	c.apply(holder)
	c.expect(holder, v1alpha1.ReasonHostConflict, "new.example.com")
	c.remove(rival)
	c.expect(holder, ready, shopHost)
}

func TestOverlapsInEitherOrder(t *testing.T) {
	for _, pair := range []struct {
		host, otherID, otherHost string
		conflict                 bool
	}{
		{"*.example.com", "b/web", "x.y.example.com", true},
		{"*.example.com", "b/web", "*.y.example.com", true},
		{"*.example.com", "a/other", "*.example.com", true},
		{"*.example.com", "a/other", "x.example.com", false},
		{"*.example.com", "b/web", "example.com", false},
		{"*.y.example.com", "b/web", "xy.example.com", false},
		{"*.example.com", "b/web", "x.only-b.example.com", false},
	} {
		one, other := newPolicy("a/web", pair.host), newPolicy(pair.otherID, pair.otherHost)
		for _, order := range [][]*v1alpha1.AuthPolicy{{one, other}, {other, one}} {
			c := newCluster(t)
			c.apply(newDomain("only-b.example.com", "b"), order[0], order[1], order[0])
			c.expect(order[0], ready, order[0].Spec.Hosts...)
			if pair.conflict {
				c.expect(order[1], v1alpha1.ReasonHostConflict)
			} else {
				c.expect(order[1], ready, order[1].Spec.Hosts...)
			}
		}
	}
}

func TestHostsThatMayNotBeClaimed(t *testing.T) {
	c := newCluster(t)
	c.apply(newDomain("bank.example.com", "bank"))
	for host, want := range map[string]v1alpha1.Reason{
		"LOGIN.example.com": v1alpha1.ReasonHostReserved, "badexample.com": v1alpha1.ReasonHostNotTrusted, "*.com": v1alpha1.ReasonHostNotTrusted,
		"bank.example.com": v1alpha1.ReasonHostNotTrusted, "*.bank.example.com": v1alpha1.ReasonHostNotTrusted, "a$b.example.com": v1alpha1.ReasonInvalidSpec,
	} {
		policy := newPolicy("shop/web", host)
		c.apply(policy)
		c.expect(policy, want)
	}
}

func TestBrokenEditKeepsTheLastGoodVersion(t *testing.T) {
	for want, damage := range map[v1alpha1.Reason]func(*v1alpha1.AuthPolicySpec){
		v1alpha1.ReasonInvalidSpec:    func(s *v1alpha1.AuthPolicySpec) { s.App.URL = "https://evil.test/" },
		v1alpha1.ReasonHostNotTrusted: func(s *v1alpha1.AuthPolicySpec) { s.Hosts = []string{"shop.example.org"} },
	} {
		c := newCluster(t)
		c.apply(newPolicy("shop/web", shopHost))
		edit := newPolicy("shop/web", shopHost)
		edit.Spec.Rules = []v1alpha1.Rule{{Public: true}}
		damage(&edit.Spec)
		c.apply(edit)
		c.restart()
		c.apply(edit)
		if result := c.expect(edit, want, shopHost); !result.KeptLastGood || result.Object.(*compiled.AuthPolicy).Rules[0].Public {
			t.Errorf("%s: the edit is in force", want)
		}
		c.apply(newDomain("example.com", "bank"))
		c.expect(edit, want)
	}
}

func TestPolicyThatWasNeverValidHoldsItsHostsWithNoRules(t *testing.T) {
	c := newCluster(t)
	policy := newPolicy("shop/web", shopHost)
	policy.Spec.Rules = []v1alpha1.Rule{{Allow: &v1alpha1.Allow{EmailDomains: []string{"a..b"}}}, {Public: true}}
	c.apply(policy)
	if rules := c.expect(policy, v1alpha1.ReasonInvalidSpec, shopHost).Object.(*compiled.AuthPolicy).Rules; len(rules) > 0 {
		t.Errorf("rules in force: %v", rules)
	}
}

func TestLosingTheRightToAHostTakesEffect(t *testing.T) {
	moved := newRealm("local")
	moved.Spec.PortalURL = "https://" + shopHost + ":8443"
	for name, loss := range map[string]struct {
		cause func(*cluster)
		want  v1alpha1.Reason
	}{
		"namespace removed": {func(c *cluster) { c.apply(newDomain("example.com", "bank")) }, v1alpha1.ReasonHostNotTrusted},
		"domain deleted":    {func(c *cluster) { c.remove(newDomain("example.com")) }, v1alpha1.ReasonHostNotTrusted},
		"narrower domain":   {func(c *cluster) { c.apply(newDomain(shopHost, "bank")) }, v1alpha1.ReasonHostNotTrusted},
		"portal moved":      {func(c *cluster) { c.apply(moved) }, v1alpha1.ReasonHostReserved},
	} {
		t.Run(name, func(t *testing.T) {
			c := newCluster(t)
			policy := newPolicy("shop/web", shopHost, "shop.example.org")
			c.apply(newDomain("example.org", "shop"), policy)
			loss.cause(c)
			c.expect(policy, loss.want, "shop.example.org")

			policy.Spec.Rules = []v1alpha1.Rule{{Deny: true}}
			c.apply(policy)
			if !c.results[c.ref(policy)].Object.(*compiled.AuthPolicy).Rules[0].Deny {
				t.Error("the lost host holds back edits for the other")
			}
			c.remove(newDomain(shopHost))
			c.apply(newRealm("local"), newDomain("example.com", "*"))
			c.expect(policy, ready, shopHost, "shop.example.org")
		})
	}
}

func TestPolicyIsCanonical(t *testing.T) {
	c := newCluster(t)
	policy := newPolicy("shop/web", "Bücher.example.com", "xn--bcher-kva.example.com.")
	policy.Spec.App.URL = "https://BÜCHER.example.com:8443/start"
	policy.Spec.Rules = []v1alpha1.Rule{{Paths: []v1alpha1.PathMatch{{Prefix: "/cafe\u0301"}}, Allow: &v1alpha1.Allow{EmailDomains: []string{"Example.COM"}}}}
	c.apply(policy)
	got := c.expect(policy, ready, "xn--bcher-kva.example.com").Object.(*compiled.AuthPolicy)
	if rule := got.Rules[0]; got.App.URL != "https://xn--bcher-kva.example.com:8443/start" || rule.Paths[0].Prefix != "/caf\u00e9" || rule.Allow.EmailDomains[0] != "example.com" {
		t.Errorf("got %+v", got)
	}
	if policy.Spec.Rules[0].Allow.EmailDomains[0] != "Example.COM" {
		t.Error("the compiler changed the resource")
	}
}
