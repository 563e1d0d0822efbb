//go:build bench

package bench

import (
	"fmt"
	"net/http"
	"strconv"
	"strings"
	"time"

	"k8s.io/apimachinery/pkg/api/meta"
	metav1 "k8s.io/apimachinery/pkg/apis/meta/v1"
	"k8s.io/apimachinery/pkg/watch"
	"sigs.k8s.io/controller-runtime/pkg/client"

	"github.com/sealgate/sealgate/api/v1alpha1"
	"github.com/sealgate/sealgate/test/internal/binary"
	"github.com/sealgate/sealgate/test/internal/process"
	"github.com/sealgate/sealgate/test/internal/wait"
)

// syncTiming keeps the start-up apart, since its fixed cost would flatter the large cluster.
type syncTiming struct {
	// startUp ends when the operator has read the cluster and taken over, and sync when every policy is Ready.
	startUp, sync time.Duration
	// cpu is from the end of the start-up until the operator is idle.
	cpu  time.Duration
	work operatorWork
}

func (s syncTiming) row(name string, size int) []string {
	each := func(total time.Duration) string { return fmt.Sprintf("%.1f ms", total.Seconds()*1000/float64(size)) }
	all := func(total time.Duration) string { return fmt.Sprintf("%.2f s", total.Seconds()) }
	return append([]string{name, all(s.startUp), all(s.sync), each(s.sync), all(s.cpu), each(s.cpu)}, s.work.cells(size)...)
}

// firstSync starts the operator, and leaves it running.
func (f *fleet) firstSync() (timing syncTiming) {
	kubeconfig, err := f.Cluster.OperatorKubeconfig()
	f.must(err)
	f.operatorAdmin = process.FreeAddr(f.t)
	operator := binary.Command(f.t, "operator", "--admin-addr", f.operatorAdmin)
	operator.Env = append(operator.Env, "KUBECONFIG="+kubeconfig)
	var policies v1alpha1.AuthPolicyList
	f.must(f.Cluster.Client.List(f.t.Context(), &policies, client.Limit(1)))
	changes, err := f.Cluster.Client.Watch(f.t.Context(), &policies, &client.ListOptions{Raw: &metav1.ListOptions{ResourceVersion: policies.ResourceVersion}})
	f.must(err)
	defer changes.Stop()
	before := f.writesSoFar()

	started := time.Now()
	f.Operator = process.Start(f.t, "sealgate operator", operator)
	f.poll("the operator takes over", func() bool { return strings.Contains(f.Operator.Output(), "operator took over") })
	timing.startUp = time.Since(started)
	cpu := cpuTime(f.t, f.Operator.PID())
	f.awaitAllReady(changes)
	timing.sync = time.Since(started) - timing.startUp
	timing.work = f.settledWork().since(before)
	timing.cpu = cpuTime(f.t, f.Operator.PID()) - cpu

	f.AwaitMetric(f.t, "sealgate_policies", float64(len(f.apps)))
	return timing
}

func (f *fleet) awaitAllReady(changes watch.Interface) {
	for ready := map[string]bool{}; len(ready) < len(f.apps); {
		select {
		case change := <-changes.ResultChan():
			policy, ok := change.Object.(*v1alpha1.AuthPolicy)
			if !ok {
				f.t.Fatalf("the watch of the policies ended: %v", change.Object)
			}
			if !meta.IsStatusConditionTrue(policy.Status.Conditions, v1alpha1.ConditionReady) {
				f.t.Fatalf("%s is not Ready: %v", policy.Name, policy.Status.Conditions)
			}
			ready[policy.Name] = true
		case <-time.After(wait.Patience):
			f.t.Fatalf("the operator stalled after %d policies", len(ready))
		}
	}
}

// poll is wait.Until, at a pace that is fit for timing.
func (f *fleet) poll(what string, done func() bool) {
	for deadline := time.Now().Add(wait.Patience); !done(); time.Sleep(time.Millisecond) {
		if time.Now().After(deadline) {
			f.t.Fatalf("waited %v until %s", wait.Patience, what)
		}
	}
}

type editTiming struct {
	delays []time.Duration
	work   operatorWork
}

func (e editTiming) row(name string) []string {
	row := []string{name, strconv.Itoa(len(e.delays))}
	for _, percent := range []float64{50, 99, 100} {
		row = append(row, fmt.Sprintf("%.0f ms", percentile(e.delays, percent).Seconds()*1000))
	}
	return append(row, e.work.cells(len(e.delays))...)
}

// edit changes one policy after another. Each is timed from before apply is
// called until it has returned and the check gives the new answer.
func (f *fleet) edit(count int, apply func(manifest string) error) (timing editTiming) {
	// The first use of a kind fills kubectl's cache of the schema.
	f.must(apply(f.apps[len(f.apps)-1].policy()))
	before := f.settledWork()
	for range count {
		app := f.apps[f.edited%len(f.apps)]
		f.edited++
		if f.statusIsPublic(app) != app.statusIsPublic {
			f.t.Fatalf("%s gives the new answer before its edit", app.name)
		}
		app.statusIsPublic = !app.statusIsPublic
		manifest, started := app.policy(), time.Now()
		f.must(apply(manifest))
		f.poll("the edit of "+app.name+" is enforced", func() bool { return f.statusIsPublic(app) == app.statusIsPublic })
		timing.delays = append(timing.delays, time.Since(started))
	}
	timing.work = f.settledWork().since(before)
	return timing
}

func (f *fleet) statusIsPublic(app *fleetApp) bool {
	status, _ := f.check(app, "/status")
	if status != http.StatusOK && status != http.StatusUnauthorized {
		f.t.Fatalf("the check of %s answered %d", app.name, status)
	}
	return status == http.StatusOK
}

// check asks as nginx would for a visitor who is not signed in.
func (f *fleet) check(app *fleetApp, path string) (status int, location string) {
	request, err := http.NewRequestWithContext(f.t.Context(), http.MethodGet, "http://"+f.CheckAddr+app.checkPath(), nil)
	f.must(err)
	request.Header = http.Header{"X-Original-Url": {f.URL(app.host(), path)}, "X-Original-Method": {http.MethodGet}, "X-Real-Ip": {"192.0.2.1"}, "Accept": {"text/html"}}
	response, err := http.DefaultClient.Do(request)
	f.must(err)
	f.must(response.Body.Close())
	return response.StatusCode, response.Header.Get("Location")
}
