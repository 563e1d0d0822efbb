//go:build e2e

package operator_test

import (
	"fmt"
	"os/exec"
	"strconv"
	"strings"
	"testing"

	"github.com/sealgate/sealgate/test/internal/binary"
	"github.com/sealgate/sealgate/test/internal/expect"
	"github.com/sealgate/sealgate/test/internal/process"
	"github.com/sealgate/sealgate/test/internal/wait"
)

// admin is the address of an operator's admin listener.
type admin string

type operator struct {
	*process.Process
	admin
}

func operatorCommand(t *testing.T, kubeconfig string, flags ...string) (*exec.Cmd, admin) {
	addr := process.FreeAddr(t)
	cmd := binary.Command(t, append([]string{"operator", "--admin-addr", addr}, flags...)...)
	cmd.Env = append(cmd.Env, "KUBECONFIG="+kubeconfig)
	return cmd, admin(addr)
}

// startLeader runs an operator until the test ends, and waits until it has taken over.
func (c *cluster) startLeader(t *testing.T, flags ...string) operator {
	t.Helper()
	o := c.start(t, flags...)
	o.awaitMetric(t, 1, "sealgate_operator_leader")
	return o
}

func (c *cluster) start(t *testing.T, flags ...string) operator {
	t.Helper()
	cmd, admin := operatorCommand(t, c.operatorKubeconfig, flags...)
	o := operator{process.Start(t, "operator", cmd), admin}
	o.Await(t, "it is ready", admin.ready)
	t.Cleanup(func() {
		// Some missing rights, such as to send events, show only here.
		if output := o.Output(); strings.Contains(output, "forbidden") || strings.Contains(output, "panic") {
			t.Errorf("the operator lacks a right, or panicked:\n%s", output)
		}
	})
	return o
}

func (a admin) get(path string) (string, error) {
	return process.Get("http://" + string(a) + path)
}

func (a admin) ready() error {
	if _, err := a.get("/healthz"); err != nil {
		return err
	}
	_, err := a.get("/readyz")
	return err
}

// metric sums the series of a name that have all the labels.
func (a admin) metric(t *testing.T, name string, labels ...string) (sum float64) {
	t.Helper()
	page, err := a.get("/metrics")
	expect.NoError(t, err)
	for line := range strings.Lines(page) {
		if (strings.HasPrefix(line, name+" ") || strings.HasPrefix(line, name+"{")) && containsAll(line, labels...) {
			fields := strings.Fields(line)
			value, err := strconv.ParseFloat(fields[len(fields)-1], 64)
			expect.NoError(t, err)
			sum += value
		}
	}
	return sum
}

func (a admin) awaitMetric(t *testing.T, least float64, name string, labels ...string) {
	t.Helper()
	wait.Until(t, fmt.Sprint(name, labels, " reaches ", least), func() error {
		if value := a.metric(t, name, labels...); value < least {
			return fmt.Errorf("it is %v", value)
		}
		return nil
	})
}

// writes counts requests other than reads, even those that changed nothing.
func (a admin) writes(t *testing.T) (sum float64) {
	t.Helper()
	const requests = "rest_client_requests_total"
	if a.metric(t, requests, `method="GET"`) == 0 {
		t.Fatal("the operator does not count its requests")
	}
	for _, method := range []string{"POST", "PUT", "PATCH", "DELETE"} {
		sum += a.metric(t, requests, `method="`+method+`"`)
	}
	return sum
}
