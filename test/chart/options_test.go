//go:build e2e

package chart_test

import (
	"crypto/tls"
	"encoding/json"
	"os/exec"
	"path/filepath"
	"strings"
	"testing"

	"github.com/google/go-cmp/cmp"
	appsv1 "k8s.io/api/apps/v1"
	corev1 "k8s.io/api/core/v1"
	networkingv1 "k8s.io/api/networking/v1"
	apierrors "k8s.io/apimachinery/pkg/api/errors"
	"sigs.k8s.io/controller-runtime/pkg/client"

	"github.com/sealgate/sealgate/api/v1alpha1"
	"github.com/sealgate/sealgate/test/internal/binary"
	"github.com/sealgate/sealgate/test/internal/certs"
	"github.com/sealgate/sealgate/test/internal/expect"
	"github.com/sealgate/sealgate/test/internal/process"
)

// serviceMonitorCRD checks nothing, unlike the Prometheus operator's own.
const serviceMonitorCRD = `apiVersion: apiextensions.k8s.io/v1
kind: CustomResourceDefinition
metadata: {name: servicemonitors.monitoring.coreos.com}
spec:
  group: monitoring.coreos.com
  scope: Namespaced
  names: {kind: ServiceMonitor, plural: servicemonitors}
  versions:
  - {name: v1, served: true, storage: true, schema: {openAPIV3Schema: {type: object, x-kubernetes-preserve-unknown-fields: true}}}`

func TestEveryOption(t *testing.T) {
	t.Parallel()
	c := newCluster(t, "sealgate")
	var gatewayAPI struct{ Dir string }
	expect.NoError(t, json.Unmarshal([]byte(binary.Output(t, exec.Command("go", "mod", "download", "-json", "sigs.k8s.io/gateway-api"))), &gatewayAPI))
	c.kubectl(t, "create", "-f", filepath.Join(gatewayAPI.Dir, "config/crd/standard/gateway.networking.k8s.io_httproutes.yaml"))
	ruleCRD := strings.NewReplacer("servicemonitors", "prometheusrules", "ServiceMonitor", "PrometheusRule").Replace(serviceMonitorCRD)
	c.apply(t, restrictedNamespace(c.namespace), serviceMonitorCRD, ruleCRD)
	c.kubectl(t, "wait", "crd", "--all", "--for=condition=Established")
	certificate := certs.New(t, "sealgate.sealgate.svc")
	c.kubectl(t, "create", "secret", "tls", "check-tls", "--namespace", c.namespace, "--cert", certificate.CertFile, "--key", certificate.KeyFile)

	notes := c.helm(t, "install", "sealgate", chart, "--values=testdata/everything.yaml")
	expect.Contains(t, notes, "create secret generic users", "Point login.example.com at", "hosts: [web.example.com]")
	c.apply(t, c.users())
	operator := c.startPod(t, "sealgate-operator")
	c.awaitReady(t)
	server := c.startPod(t, "sealgate-server")

	t.Run("the Realm has the values", func(t *testing.T) {
		var realm v1alpha1.Realm
		c.get(t, "default", &realm)
		got := []string{realm.Spec.DevicePolicy, realm.Spec.Notifiers.SMTP.From}
		for _, source := range realm.Spec.IdentitySources {
			got = append(got, source.Name)
		}
		if diff := cmp.Diff([]string{"default", "sealgate@example.com", "local", "partners"}, got); diff != "" {
			t.Error(diff)
		}
	})
	t.Run("the check speaks TLS", func(t *testing.T) {
		for _, port := range []string{"check", "grpc"} {
			conn, err := tls.Dial("tcp", c.through(t, "sealgate", port, server),
				&tls.Config{RootCAs: certificate.Roots, ServerName: "sealgate.sealgate.svc", NextProtos: []string{"h2", "http/1.1"}})
			expect.NoError(t, err)
			expect.NoError(t, conn.Close())
		}
	})
	t.Run("the route reaches the portal", func(t *testing.T) {
		route := strings.Fields(c.kubectl(t, "get", "httproute/sealgate-portal", "--namespace", c.namespace,
			"--output=jsonpath={.spec.hostnames[0]} {.spec.rules[0].backendRefs[0].name} {.spec.rules[0].backendRefs[0].port}"))
		if route[0] != "login.example.com" || c.through(t, route[1], route[2], server) != server.addrs[":8080"] {
			t.Errorf("the route is %v", route)
		}
	})
	t.Run("the monitor reaches both pods' metrics", func(t *testing.T) {
		monitor := strings.Fields(c.kubectl(t, "get", "servicemonitors", "--selector=release=prometheus", "--namespace", c.namespace,
			`--output=jsonpath={.items[0].spec.endpoints[0]['port','path']} {.items[0].spec.selector.matchLabels.app\.kubernetes\.io/name}`))
		for name, p := range map[string]*pod{"sealgate": server, "sealgate-operator": operator} {
			var service corev1.Service
			if c.get(t, name, &service); service.Labels["app.kubernetes.io/name"] != monitor[2] {
				t.Errorf("the Service %s is not selected", name)
			}
			_, err := process.Get("http://" + c.through(t, name, monitor[0], p) + monitor[1])
			expect.NoError(t, err)
		}
	})
	t.Run("alerts and the dashboard name real metrics", func(t *testing.T) { testQueries(t, c, server, operator) })
	t.Run("without wiring the operator cannot touch routes", func(t *testing.T) {
		as := c.as(t, "sealgate-operator")
		if err := as.List(t.Context(), &networkingv1.IngressList{}, client.InNamespace(c.namespace)); !apierrors.IsForbidden(err) {
			t.Errorf("listing Ingresses: %v", err)
		}
	})
	server.stop(t)
	operator.stop(t)
	t.Run("a switch to PostgreSQL keeps the volume", func(t *testing.T) { testSwitchToPostgreSQL(t, c, "--values=testdata/everything.yaml") })
}

func TestNetworkPolicyAdmitsOnlyThoseNamed(t *testing.T) {
	t.Parallel()
	const proxies = "--set=networkPolicy.enabled=true,networkPolicy.proxies[0].ipBlock.cidr=proxies"
	for monitoring, want := range map[string]map[string]string{
		"[]": {"server/portal": "proxies", "server/check": "proxies", "server/grpc": "proxies"},
		`[{"ipBlock": {"cidr": "monitoring"}}]`: {
			"server/portal": "proxies", "server/check": "proxies", "server/grpc": "proxies",
			"server/admin": "monitoring", "operator/admin": "monitoring",
		},
	} {
		all := render(t, proxies, "--set-json=networkPolicy.monitoring="+monitoring)
		got := map[string]string{}
		for _, component := range []string{"server", "operator"} {
			policy := typed[networkingv1.NetworkPolicy](t, all, "NetworkPolicy/sealgate-"+component)
			pods := typed[appsv1.Deployment](t, all, "Deployment/sealgate-"+component).Spec.Template.Labels
			if diff := cmp.Diff(pods, policy.Spec.PodSelector.MatchLabels); diff != "" {
				t.Errorf("the policy misses the %s: %s", component, diff)
			}
			for _, rule := range policy.Spec.Ingress {
				if len(rule.From) != 1 || len(rule.Ports) == 0 {
					t.Fatalf("this rule admits too much: %v", rule)
				}
				for _, port := range rule.Ports {
					got[component+"/"+port.Port.String()] += rule.From[0].IPBlock.CIDR
				}
			}
		}
		if diff := cmp.Diff(want, got); diff != "" {
			t.Error(diff)
		}
	}
}

func TestIngressOptions(t *testing.T) {
	t.Parallel()
	all := render(t, "--set=portalURL=https://login.example.com:8443,ingress.className=traefik,ingress.tlsSecretName=login-tls,ingress.annotations.issuer=ca")
	ingress := typed[networkingv1.Ingress](t, all, "Ingress/sealgate-portal")
	want := []networkingv1.IngressTLS{{Hosts: []string{"login.example.com"}, SecretName: "login-tls"}}
	if !cmp.Equal(ingress.Spec.TLS, want) || *ingress.Spec.IngressClassName != "traefik" || ingress.Annotations["issuer"] != "ca" {
		t.Errorf("the Ingress is %v", &ingress)
	}
}
