//go:build e2e

// Package operator_test runs "sealgate operator" against a real API server,
// with no rights but those of config/rbac.
package operator_test

import (
	"path/filepath"
	"testing"

	"github.com/sealgate/sealgate/test/internal/binary"
)

func TestMain(m *testing.M) { binary.Main(m) }

// The tests share one control plane. An operator acts on the whole cluster, so
// those that start and stop their own take turns.
func TestOperator(t *testing.T) {
	c := newCluster(t)
	run := func(t *testing.T, name string, test func(*testing.T, *cluster)) {
		t.Run(name, func(t *testing.T) { test(t, c) })
	}
	parallel := func(t *testing.T, name string, test func(*testing.T, *cluster)) {
		t.Run(name, func(t *testing.T) { t.Parallel(); test(t, c) })
	}
	c.kubectl(t, "apply", "-f", filepath.Join(c.Root, "config", "samples"))

	t.Run("running", func(t *testing.T) {
		c.startLeader(t)
		run(t, "samples", testSamples)
		run(t, "realm", testRealm)
		run(t, "sources", testSources)
		run(t, "device policy", testDevicePolicy)
		parallel(t, "rotation", testRotation)
		parallel(t, "emergency rotation", testEmergencyRotation)
		parallel(t, "wrong namespace", testWrongNamespace)
		parallel(t, "host ownership", testHostOwnership)
		parallel(t, "race for a host", testRaceForHost)
		parallel(t, "right to a host", testRightToHost)
		parallel(t, "broken edit", testBrokenEdit)
		parallel(t, "repair", testRepair)
		parallel(t, "foreign Secret", testForeignSecret)
		parallel(t, "newer format", testNewerFormat)
	})
	run(t, "quiet restart", testQuietRestart)
	run(t, "one edit", testOneEdit)
	run(t, "changes while stopped", testChangesWhileStopped)
	run(t, "realm key", testRealmKey)
	t.Run("installation", func(t *testing.T) {
		// The others fill the wait for the Lease.
		parallel(t, "fail-over", testFailOver)
		parallel(t, "manifests", testManifests)
		parallel(t, "rights", testRights)
		parallel(t, "broken installation", testBrokenInstallation)
	})
	run(t, "missing CRD", testMissingCRD)
}
