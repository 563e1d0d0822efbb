//go:build bench

package bench

import (
	"flag"
	"fmt"
	"testing"
	"time"
)

var (
	clusterPolicies = flag.Int("cluster-policies", 1000, "the policies in the large cluster; the small one has a tenth")
	clusterEdits    = flag.Int("cluster-edits", 200, "the edits made by request in each large cluster; kubectl makes half as many")
	clusterLoad     = flag.Duration("cluster-load", 5*time.Second, "how long wrk loads the server that reads from a cluster")
)

// TestCluster runs the API server, the operator and the server, none of them
// pinned to a core. Each size and form of policy gets a new cluster.
func TestCluster(t *testing.T) {
	syncs := [][]string{{"First sync", "Start-up", "Sync", "Sync a policy", "Operator CPU", "CPU a policy", "Reconciles a policy", "API writes a policy"}}
	edits := [][]string{{"From apply to enforcement", "Edits", "Median", "p99", "Slowest", "Reconciles an edit", "API writes an edit"}}
	memory := [][]string{{"Peak resident memory", "Server under load", "Of which mapped files", "Checks a second", "Operator"}}
	for _, form := range []policyForm{withHosts, withTargetRefs} {
		for _, size := range []int{max(*clusterPolicies/10, 1), *clusterPolicies} {
			name := fmt.Sprintf("%d policies with %s", size, form)
			t.Run(name, func(t *testing.T) {
				f := newFleet(t, form, size)
				syncs = append(syncs, f.firstSync().row(name, size))
				if size < *clusterPolicies {
					return
				}
				edits = append(edits,
					f.edit(*clusterEdits, f.applyByRequest).row(name+", by a server-side apply request"),
					f.edit(max(*clusterEdits/2, 1), f.applyByKubectl).row(name+", by the kubectl program"))
				rate := f.load(*clusterLoad)
				memory = append(memory, []string{name, peakMemory(t, f.Server.PID()), mappedMemory(t, f.Server.PID()), fmt.Sprintf("%.0f", rate), peakMemory(t, f.Operator.PID())})
			})
		}
	}
	printTable(syncs...)
	printTable(edits...)
	printTable(memory...)
}
