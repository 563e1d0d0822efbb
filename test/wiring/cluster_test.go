//go:build e2e

package wiring_test

import (
	"fmt"
	"strings"
	"testing"

	"github.com/sealgate/sealgate/test/internal/binary"
	"github.com/sealgate/sealgate/test/internal/controlplane"
	"github.com/sealgate/sealgate/test/internal/process"
	"github.com/sealgate/sealgate/test/internal/stack"
)

// home is Sealgate's namespace.
const home = "sealgate"

const platform = `
{apiVersion: networking.k8s.io/v1, kind: IngressClass, metadata: {name: edge}, spec: {controller: k8s.io/ingress-nginx}}
---
{apiVersion: networking.k8s.io/v1, kind: IngressClass, metadata: {name: inner}, spec: {controller: traefik.io/ingress-controller}}
---
{apiVersion: sealgate.io/v1alpha1, kind: TrustedDomain, metadata: {name: one}, spec: {domain: one.test, allowedNamespaces: ["*"]}}
---
apiVersion: sealgate.io/v1alpha1
kind: Realm
metadata: {name: default}
spec:
  portalURL: https://%s
  keyStores: {private: keys, public: keys}
  identitySources: [{name: local, users: {secretRef: {name: users, key: users.yaml}}}]
`

type cluster struct {
	*controlplane.ControlPlane
	operatorKubeconfig string
	// proxyAddr is where the Realm expects a proxy.
	proxyAddr string
}

func newCluster(t *testing.T) *cluster {
	c := &cluster{ControlPlane: controlplane.New(t), proxyAddr: process.FreeAddr(t)}
	var err error
	c.operatorKubeconfig, err = c.OperatorKubeconfig()
	must(t, err)
	users := stack.Users(stack.User{Username: "alice", Groups: []string{"staff"}}, stack.User{Username: "olga", Groups: []string{"ops", "staff"}})
	c.kubectl(t, stack.KeyStore("keys", "1h", 3).YAML()+users.YAML()+"---"+fmt.Sprintf(platform, c.authority(stack.PortalHost)), "apply", "-n", home, "-f", "-")
	return c
}

func must(t *testing.T, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

func (c *cluster) authority(host string) string { return host + ":" + portOf(c.proxyAddr) }

func portOf(addr string) string { return addr[strings.LastIndex(addr, ":")+1:] }

func (c *cluster) kubectl(t *testing.T, stdin string, args ...string) string {
	t.Helper()
	output, err := c.Kubectl(stdin, args...)
	must(t, err)
	return output
}

// sealgate runs a command as the cluster's admin.
func (c *cluster) sealgate(t *testing.T, args ...string) (string, error) {
	cmd := binary.Command(t, args...)
	cmd.Env = append(cmd.Env, "KUBECONFIG="+c.Kubeconfig)
	output, err := cmd.CombinedOutput()
	return string(output), err
}

type operator struct {
	*process.Process
	adminAddr string
}

// startOperator gives it the generated RBAC and no more.
func (c *cluster) startOperator(t *testing.T, flags ...string) operator {
	t.Helper()
	addr := process.FreeAddr(t)
	cmd := binary.Command(t, append([]string{"operator", "--leader-elect=false", "--admin-addr", addr}, flags...)...)
	cmd.Env = append(cmd.Env, "KUBECONFIG="+c.operatorKubeconfig)
	o := operator{process.Start(t, "operator", cmd), addr}
	o.Await(t, "it has taken over", func() error { return contains(o.Output(), "operator took over") })
	t.Cleanup(func() {
		if output := o.Output(); strings.Contains(output, `User \"system:serviceaccount`) || strings.Contains(output, "panic") {
			t.Errorf("the operator lacks a right, or panicked:\n%s", output)
		}
	})
	return o
}

type server struct {
	*process.Process
	checkAddr, portalAddr string
}

func (t team) startServer() server {
	t.Helper()
	check, portal, admin := process.FreeAddr(t), process.FreeAddr(t), process.FreeAddr(t)
	cmd := binary.Command(t, "serve", "--data", t.TempDir(), "--check-addr", check, "--grpc-addr", process.FreeAddr(t), "--portal-addr", portal, "--admin-addr", admin)
	cmd.Env = append(cmd.Env, "KUBECONFIG="+t.Kubeconfig)
	s := server{process.Start(t, "sealgate serve", cmd), check, portal}
	s.Await(t, "the server is ready", func() error {
		_, err := process.Get("http://" + admin + "/readyz")
		return err
	})
	return s
}

func contains(text string, parts ...string) error {
	for _, part := range parts {
		if !strings.Contains(text, part) {
			return fmt.Errorf("found no %q in %q", part, text)
		}
	}
	return nil
}
