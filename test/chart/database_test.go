//go:build e2e

package chart_test

import (
	"slices"
	"testing"

	"github.com/google/go-cmp/cmp"
	appsv1 "k8s.io/api/apps/v1"
	corev1 "k8s.io/api/core/v1"
	policyv1 "k8s.io/api/policy/v1"

	"github.com/sealgate/sealgate/test/internal/binary"
	"github.com/sealgate/sealgate/test/internal/expect"
)

const (
	onPostgres = "--set=database.secretName=db,database.key=uri,database.caSecretName=db-ca"
	budget     = "PodDisruptionBudget/sealgate-server"
)

func TestPostgreSQLBringsReplicasThatAreReplacedInTurn(t *testing.T) {
	t.Parallel()
	all := render(t, onPostgres, "--set=server.drainSeconds=45")
	spec := typed[appsv1.Deployment](t, all, "Deployment/sealgate-server").Spec
	pod, container := spec.Template.Spec, spec.Template.Spec.Containers[0]
	if *spec.Replicas != 3 || spec.Strategy.Type != appsv1.RollingUpdateDeploymentStrategyType || spec.Strategy.RollingUpdate.MaxUnavailable.IntValue() != 0 {
		t.Errorf("%d replicas, replaced by %v", *spec.Replicas, spec.Strategy)
	}
	if !slices.Contains(container.Args, "--drain=45s") || *pod.TerminationGracePeriodSeconds < 45+20 {
		t.Errorf("%q has %d s to stop", container.Args, *pod.TerminationGracePeriodSeconds)
	}
	binary.Output(t, binary.Command(t, append(container.Args, "--help")...))
	url := &corev1.SecretKeySelector{LocalObjectReference: corev1.LocalObjectReference{Name: "db"}, Key: "uri"}
	want := []corev1.EnvVar{
		{Name: "SEALGATE_DATABASE", ValueFrom: &corev1.EnvVarSource{SecretKeyRef: url}},
		{Name: "PGSSLROOTCERT", Value: container.VolumeMounts[0].MountPath + "/" + pod.Volumes[0].Secret.Items[0].Path},
	}
	if diff := cmp.Diff(want, container.Env); diff != "" {
		t.Error(diff)
	}
	if all["PersistentVolumeClaim/sealgate-data"] != nil || slices.ContainsFunc(pod.Volumes, func(v corev1.Volume) bool { return v.PersistentVolumeClaim != nil }) {
		t.Error("the replicas have a claim")
	}
	limit := typed[policyv1.PodDisruptionBudget](t, all, budget).Spec
	if limit.MaxUnavailable.IntValue() != 1 || !cmp.Equal(limit.Selector, spec.Selector) {
		t.Errorf("the budget is %v", &limit)
	}
	if spread := pod.TopologySpreadConstraints; len(spread) != 2 || !cmp.Equal(spread[0].LabelSelector, spec.Selector) {
		t.Errorf("the spread is %v", spread)
	}
}

func TestOneReplicaOnPostgreSQLWithASpreadOfItsOwn(t *testing.T) {
	t.Parallel()
	all := render(t, onPostgres, "--set=server.replicas=1,server.topologySpreadConstraints[0].topologyKey=rack")
	spec := typed[appsv1.Deployment](t, all, "Deployment/sealgate-server").Spec
	if spread := spec.Template.Spec.TopologySpreadConstraints; *spec.Replicas != 1 || all[budget] != nil || len(spread) != 1 || spread[0].TopologyKey != "rack" {
		t.Errorf("%d replicas, spread by %v, with the budget %v", *spec.Replicas, spread, all[budget])
	}
}

// testSwitchToPostgreSQL takes a release that is on SQLite.
func testSwitchToPostgreSQL(t *testing.T, c *cluster, values string) {
	var before, after corev1.PersistentVolumeClaim
	c.get(t, "sealgate-data", &before)
	expect.Contains(t, c.helm(t, "upgrade", "sealgate", chart, values, onPostgres, "--set=crds.upgrade=false"), "The SQLite volume sealgate-data is kept")
	if c.get(t, "sealgate-data", &after); after.UID != before.UID || after.DeletionTimestamp != nil {
		t.Error("the SQLite volume was deleted")
	}
	var deployment appsv1.Deployment
	c.get(t, "sealgate-server", &deployment)
	c.admit(t, deployment.Spec.Template)
}
