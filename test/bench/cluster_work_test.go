//go:build bench

package bench

import (
	"fmt"
	"io"
	"net/http"
	"slices"
	"strconv"
	"strings"
	"time"

	"github.com/sealgate/sealgate/test/internal/wait"
)

// operatorWrites are the API server's labels for all that the operator writes but its Lease.
var operatorWrites = [...]struct{ name, labels string }{
	{"Secret", `resource="secrets"`},
	{"status", `subresource="status" group="sealgate.io"`},
	{"Ingress", `resource="ingresses"`},
	{"event", `resource="events" group="events.k8s.io"`},
}

// operatorWork is counted from the start of the cluster. Writes that failed count too.
type operatorWork struct {
	reconciles float64
	writes     [len(operatorWrites)]float64
}

func (w operatorWork) since(earlier operatorWork) operatorWork {
	w.reconciles -= earlier.reconciles
	for i := range w.writes {
		w.writes[i] -= earlier.writes[i]
	}
	return w
}

// cells gives the reconciles and the writes for each of n causes.
func (w operatorWork) cells(n int) []string {
	var writes []string
	for i, count := range w.writes {
		if count > 0 {
			writes = append(writes, fmt.Sprintf("%.2f %s", count/float64(n), operatorWrites[i].name))
		}
	}
	return []string{fmt.Sprintf("%.2f", w.reconciles/float64(n)), strings.Join(writes, ", ")}
}

// settledWork waits until the operator has nothing left to do.
func (f *fleet) settledWork() operatorWork {
	// The operator looks at a resource again a second after its status has changed.
	const quiet = 1500 * time.Millisecond
	reconciles := f.reconciles()
	wait.Until(f.t, "the operator is idle", func() error {
		before := reconciles
		time.Sleep(quiet)
		if reconciles = f.reconciles(); reconciles != before {
			return fmt.Errorf("it reconciled %v times in %v", reconciles-before, quiet)
		}
		return nil
	})
	work := f.writesSoFar()
	work.reconciles = reconciles
	return work
}

func (f *fleet) writesSoFar() (work operatorWork) {
	page := f.Kubectl(f.t, "get", "--raw", "/metrics")
	for i, kind := range operatorWrites {
		for _, verb := range []string{"POST", "PUT", "PATCH", "APPLY", "DELETE"} {
			work.writes[i] += f.sum(page, "apiserver_request_total", append(strings.Fields(kind.labels), `verb="`+verb+`"`)...)
		}
	}
	return work
}

func (f *fleet) reconciles() float64 {
	response, err := http.Get("http://" + f.operatorAdmin + "/metrics")
	f.must(err)
	defer response.Body.Close()
	page, err := io.ReadAll(response.Body)
	f.must(err)
	return f.sum(string(page), "controller_runtime_reconcile_total", `controller="authpolicy"`)
}

// sum adds up the series of a metric that have all the labels.
func (f *fleet) sum(page, metric string, labels ...string) (sum float64) {
	for line := range strings.Lines(page) {
		if strings.HasPrefix(line, metric+"{") && !slices.ContainsFunc(labels, func(label string) bool { return !strings.Contains(line, label) }) {
			value, err := strconv.ParseFloat(strings.TrimSpace(line[strings.LastIndexByte(line, ' '):]), 64)
			f.must(err)
			sum += value
		}
	}
	return sum
}
