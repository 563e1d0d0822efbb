//go:build e2e

package operator_test

import (
	"fmt"
	"reflect"
	"testing"

	corev1 "k8s.io/api/core/v1"

	"github.com/sealgate/sealgate/api/v1alpha1"
	"github.com/sealgate/sealgate/internal/compiled"
)

func testHostOwnership(t *testing.T, c *cluster) {
	c.domain(t, "owned.test", "red", "blue")
	older := c.policy(t, "blue/older", "old.owned.test")
	c.awaitHosts(t, older, v1alpha1.ReasonCompiled, "old.owned.test")
	holder := c.policy(t, "red/holder", "App.Owned.Test.")
	c.awaitHosts(t, holder, v1alpha1.ReasonCompiled, "app.owned.test")

	// Age counts for nothing.
	c.policy(t, "blue/older", "old.owned.test", "app.owned.test")
	c.awaitHosts(t, older, v1alpha1.ReasonHostConflict, "old.owned.test")
	c.awaitEvent(t, older, corev1.EventTypeWarning, "HostConflict", "spec.hosts[1]", "red/holder")
	wildcard := c.policy(t, "blue/wildcard", "*.owned.test")
	c.awaitHosts(t, wildcard, v1alpha1.ReasonHostConflict)

	// Those who wait need no edit once the holder lets go, by an edit or by going.
	c.policy(t, "red/holder", "new.owned.test")
	c.awaitHosts(t, older, v1alpha1.ReasonCompiled, "app.owned.test", "old.owned.test")
	c.awaitHosts(t, holder, v1alpha1.ReasonCompiled, "new.owned.test")
	c.awaitReason(t, wildcard, v1alpha1.ReasonHostConflict, "new.owned.test")
	c.remove(t, resource(holder))
	c.awaitHosts(t, wildcard, v1alpha1.ReasonCompiled, "*.owned.test")
	c.awaitNoSecret(t, holder)

	c.awaitHosts(t, c.policy(t, "shop/portal", "login.example.com"), v1alpha1.ReasonHostReserved)
}

func testRaceForHost(t *testing.T, c *cluster) {
	var rivals []compiled.Ref
	for i := range 8 {
		rivals = append(rivals, c.policy(t, fmt.Sprint("red/rival-", i), "app.race.test"))
	}
	for _, rival := range rivals {
		c.awaitReason(t, rival, v1alpha1.ReasonHostNotTrusted)
	}
	// This wakes them all at once.
	c.domain(t, "race.test", "red")
	holders := 0
	for _, rival := range rivals {
		awaitStatus(t, c, rival, "has been compiled again", func(s v1alpha1.Status) bool {
			return s.Conditions[0].Reason != string(v1alpha1.ReasonHostNotTrusted)
		})
		holders += len(inForce[*compiled.AuthPolicy](t, c, rival).Hosts)
	}
	if holders != 1 {
		t.Errorf("%d policies hold the host", holders)
	}
}

func testRightToHost(t *testing.T, c *cluster) {
	const host = "app.team.right.test"
	outer := c.domain(t, "right.test", "red")
	red, blue := c.policy(t, "red/right", host), c.policy(t, "blue/right", host)
	c.awaitHosts(t, red, v1alpha1.ReasonCompiled, host)
	c.awaitHosts(t, blue, v1alpha1.ReasonHostNotTrusted)

	inner := c.domain(t, "team.right.test", "blue")
	c.awaitHosts(t, red, v1alpha1.ReasonHostNotTrusted)
	c.awaitHosts(t, blue, v1alpha1.ReasonCompiled, host)

	c.remove(t, resource(inner))
	c.awaitHosts(t, blue, v1alpha1.ReasonHostNotTrusted)
	c.awaitHosts(t, red, v1alpha1.ReasonCompiled, host)

	twin := c.apply(t, compiled.Ref{Kind: compiled.KindTrustedDomain, Name: "twin"}, "{domain: right.test, allowedNamespaces: [blue]}")
	c.awaitReason(t, twin, v1alpha1.ReasonDomainConflict, outer.Name)
	c.awaitNoSecret(t, twin)
	c.remove(t, resource(outer))
	c.awaitReason(t, twin, v1alpha1.ReasonCompiled)
	c.awaitHosts(t, blue, v1alpha1.ReasonCompiled, host)
}

// brokenEdit passes the schema, and would open the host if it took effect.
func brokenEdit(host string) string {
	return fmt.Sprintf("{hosts: [%s], rules: [{public: true}], app: {url: 'https://elsewhere.test'}}", host)
}

func testBrokenEdit(t *testing.T, c *cluster) {
	const host = "app.broken.test"
	c.domain(t, "broken.test", "red")
	policy := c.apply(t, policyRef("red/broken"), brokenEdit(host))
	c.awaitHosts(t, policy, v1alpha1.ReasonInvalidSpec, host)
	if rules := inForce[*compiled.AuthPolicy](t, c, policy).Rules; len(rules) > 0 {
		t.Errorf("a policy that was never valid has the rules %+v", rules)
	}

	c.policy(t, "red/broken", host)
	c.awaitReason(t, policy, v1alpha1.ReasonCompiled)
	good := c.secret(t, policy)
	c.apply(t, policy, brokenEdit(host))
	c.awaitReason(t, policy, v1alpha1.ReasonInvalidSpec, "spec.app.url", "last good version")
	if !reflect.DeepEqual(good, c.secret(t, policy)) {
		t.Error("a broken edit changed the Secret")
	}
}
