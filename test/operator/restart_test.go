//go:build e2e

package operator_test

import (
	"strings"
	"testing"

	corev1 "k8s.io/api/core/v1"

	"github.com/sealgate/sealgate/api/v1alpha1"
	"github.com/sealgate/sealgate/internal/compiled"
	"github.com/sealgate/sealgate/test/internal/expect"
)

// Without a Lease to renew, every write counts.
const noLease = "--leader-elect=false"

// awaitIdle waits until a fresh operator has looked at every resource.
func (c *cluster) awaitIdle(t *testing.T, o operator) {
	t.Helper()
	names := c.kubectl(t, "get", "sealgate", "--all-namespaces", "-o", "name")
	for _, kind := range []string{"keystore", "devicepolicy", "realm", "trusteddomain", "authpolicy"} {
		o.awaitMetric(t, float64(strings.Count(names, kind+".sealgate.io/")), "controller_runtime_reconcile_total", `controller="`+kind+`"`)
	}
}

// The earlier tests have left conflicts, broken edits and strays. A start that
// writes nothing has moved no host, lost no key and made no condition flap.
func testQuietRestart(t *testing.T, c *cluster) {
	first := c.startLeader(t, noLease)
	store := c.keyStore(t, "quiet", "1h")
	c.askForEmergencyRotation(t, store, "once")
	ring := c.awaitEmergencyRotation(t, store, "once")
	c.domain(t, "quiet.test", "red", "blue")
	// The rival is older, and first in the alphabet.
	rival := c.policy(t, "blue/quiet", "other.quiet.test")
	c.awaitReason(t, c.policy(t, "red/quiet", "app.quiet.test"), v1alpha1.ReasonCompiled)
	c.policy(t, "blue/quiet", "app.quiet.test")
	c.awaitReason(t, rival, v1alpha1.ReasonHostConflict)
	c.awaitIdle(t, first)
	if first.writes(t) == 0 {
		t.Fatal("writes are not counted")
	}
	expect.NoError(t, first.Stop())

	second := c.startLeader(t, noLease)
	c.awaitIdle(t, second)
	if writes := second.writes(t); writes > 0 {
		t.Errorf("a restart made %v writes", writes)
	}
	if until := second.metric(t, "sealgate_operator_keys_published_until_timestamp_seconds", `keystore="quiet"`); int64(until) != ring.PublishedUntil().Unix() {
		t.Errorf("the metric says that keys are published until %v, want %v", until, ring.PublishedUntil().Unix())
	}
}

func testChangesWhileStopped(t *testing.T, c *cluster) {
	first := c.startLeader(t, noLease)
	domain, newerDomain := c.domain(t, "stopped.test", "red", "blue"), c.domain(t, "newer.test", "red", "blue")
	// Each rival is first in the alphabet, and holds a host of its own.
	contested := func(name, domain string) (holder, rival compiled.Ref) {
		host := name + "." + domain
		holder = c.policy(t, "red/"+name, host)
		c.awaitReason(t, holder, v1alpha1.ReasonCompiled)
		rival = c.policy(t, "blue/"+name, host, "own-"+host)
		c.awaitHosts(t, rival, v1alpha1.ReasonHostConflict, "own-"+host)
		return holder, rival
	}
	gone, heir := contested("gone", "stopped.test")
	lost, lostRival := contested("lost", "stopped.test")
	newer, newerRival := contested("newer", "newer.test")
	leaked, ruined, labelled := c.keyStore(t, "leaked-offline", "1h"), c.keyStore(t, "ruined", "1h"), c.keyStore(t, "labelled", "1h")
	leakedRing, ruinedRing, labelledRing := c.ring(t, leaked), c.ring(t, ruined), c.ring(t, labelled)
	emptied := c.keyStore(t, "emptied", "1h")
	c.awaitReason(t, emptied, v1alpha1.ReasonCompiled)
	expect.NoError(t, first.Stop())

	c.remove(t, secretOf(emptied))
	c.remove(t, resource(gone))
	c.remove(t, secretOf(lost))
	c.remove(t, secretOf(lostRival))
	c.remove(t, resource(domain))
	c.apply(t, compiled.Ref{Kind: compiled.KindTrustedDomain, Name: "renamed"}, "{domain: stopped.test, allowedNamespaces: [red, blue]}")
	newerSecrets := []*corev1.Secret{secretOf(newer), secretOf(newerDomain)}
	for _, secret := range newerSecrets {
		c.patch(t, secret, newerFormat)
	}
	c.askForEmergencyRotation(t, leaked, "offline")
	c.patch(t, secretOf(ruined), "stringData: {compiled.json: '{}'}")
	c.patch(t, secretOf(labelled), "{metadata: {labels: null}, stringData: {extra: x}}")

	second := c.startLeader(t, noLease)
	c.awaitIdle(t, second)

	c.awaitNoSecret(t, gone)
	c.awaitNoSecret(t, domain)
	c.awaitHosts(t, heir, v1alpha1.ReasonCompiled, "gone.stopped.test", "own-gone.stopped.test")
	c.awaitHosts(t, lost, v1alpha1.ReasonCompiled, "lost.stopped.test")
	c.awaitHosts(t, lostRival, v1alpha1.ReasonHostConflict, "own-lost.stopped.test")

	c.awaitReason(t, newer, v1alpha1.ReasonWriteFailed, "upgrade")
	c.awaitHosts(t, newerRival, v1alpha1.ReasonHostConflict, "own-newer.newer.test")
	for _, secret := range newerSecrets {
		c.requireUntouched(t, secret)
	}

	requireWithdrawn(t, leakedRing, c.awaitEmergencyRotation(t, leaked, "offline"))
	c.awaitEvent(t, emptied, corev1.EventTypeWarning, "Repaired", "new keys")
	c.awaitEvent(t, ruined, corev1.EventTypeWarning, "Repaired", "new keys")
	requireWithdrawn(t, ruinedRing, c.ring(t, ruined))
	c.awaitEvent(t, labelled, corev1.EventTypeWarning, "Repaired", "restored")
	requireKept(t, labelledRing, c.ring(t, labelled))
	if repairs := second.metric(t, "sealgate_operator_repairs_total"); repairs != 3 {
		t.Errorf("%v repairs were counted, want 3", repairs)
	}

	// The Secret of a resource that is gone is removed in any format.
	c.remove(t, resource(newer))
	c.awaitNoSecret(t, newer)
}
