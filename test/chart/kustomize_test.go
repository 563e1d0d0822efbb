//go:build e2e

package chart_test

import (
	"maps"
	"strings"
	"testing"

	"github.com/google/go-cmp/cmp"
)

func TestKustomize(t *testing.T) {
	t.Parallel()
	c := newCluster(t, "sealgate")

	t.Run("matches the chart", func(t *testing.T) {
		got := parse(t, c.kubectl(t, "kustomize", "../../config")+"\n---\n"+c.kubectl(t, "kustomize", "../../config/site"))
		want := render(t, "--include-crds")
		// Helm makes the namespace by a flag, and its labels and annotations are its own.
		delete(got, "Namespace/sealgate")
		for _, object := range want {
			labels := object.GetLabels()
			maps.DeleteFunc(labels, func(key, _ string) bool { return !strings.HasPrefix(key, "rbac.") })
			if object.SetLabels(labels); len(labels) == 0 {
				object.SetLabels(nil)
			}
			if object.GetKind() != "CustomResourceDefinition" {
				object.SetAnnotations(nil)
			}
		}
		if diff := cmp.Diff(want, got); diff != "" {
			t.Errorf("-chart +config:\n%s", diff)
		}
	})

	c.kubectl(t, "apply", "--server-side", "--kustomize=../../config")
	c.kubectl(t, "wait", "--for=condition=Established", "--filename=../../config/crd")
	c.apply(t, c.users())
	c.kubectl(t, "apply", "--server-side", "--kustomize=../../config/site")
	operator := c.startPod(t, "sealgate-operator")
	c.awaitReady(t)
	server := c.startPod(t, "sealgate-server")
	server.stop(t)
	operator.stop(t)
	c.kubectl(t, "delete", "--kustomize=../../config/workloads")
}
