//go:build e2e

// Package soak_test breaks each part of an installation with several replicas,
// and counts what its users notice.
package soak_test

import (
	"fmt"
	"path/filepath"
	"strings"
	"testing"

	"k8s.io/client-go/tools/clientcmd"

	"github.com/sealgate/sealgate/test/internal/expect"
	"github.com/sealgate/sealgate/test/internal/postgres"
	"github.com/sealgate/sealgate/test/internal/stack"
)

const (
	portal, shop, wiki = stack.PortalHost, "shop.one.test", "wiki.two.test"

	hostCookie   = "__Host-sealgate"
	portalCookie = "__Host-sealgate-portal"
)

func TestMain(m *testing.M) { stack.Main(m) }

// site is replicas on one PostgreSQL.
type site struct {
	*stack.Stack
	database *postgres.Server
	// front is an nginx that knows every replica. Each replica's Proxy knows only that one.
	front    *stack.Proxy
	replicas []*stack.Stack
	// watch carries the last replica's requests to the API server.
	watch *relay
}

// manifests rotate every key each second.
func manifests(keys int, users ...string) []stack.Manifest {
	var accounts []stack.User
	for _, name := range users {
		accounts = append(accounts, stack.User{Username: name})
	}
	return []stack.Manifest{
		stack.KeyStore("private", "1s", keys), stack.KeyStore("public", "1s", keys),
		stack.Domain("one.test", ""), stack.Domain("two.test", ""), stack.Users(accounts...),
		stack.Policy("apps", "hosts: ["+shop+", "+wiki+"], rules: [{allow: {authenticated: true}}]"),
	}
}

func startSite(t *testing.T, keys int, users []string) *site {
	s := &site{database: postgres.Start(t)}
	s.Stack = stack.Start(t, stack.Options{
		Cluster: true, NoNginx: true, Realm: "devicePolicy: default",
		ServeFlags: []string{"--database", s.database.URL, "--drain", "300ms"},
		// All but one of the attempts on a code count as failed challenges.
		Manifests: append(manifests(keys, users...), stack.DevicePolicy(`autoSignIn: {allowed: true},
			recognition: {mode: Enforce, enrollFirstSilently: true, gracePeriod: 1m, maxFailedChallenges: 100, challenges: [TOTP]}`)),
	})
	first, last := *s.Stack, *s.Stack
	first.Proxy = first.NewProxy(t)
	last.ServerKubeconfig = s.relayedKubeconfig(t)
	s.front, s.replicas = s.Proxy, []*stack.Stack{&first, s.Replica(t), last.Replica(t)}
	for _, replica := range s.replicas {
		startNginx(t, replica.Proxy, replica)
	}
	startNginx(t, s.front, s.replicas...)
	return s
}

func (s *site) relayedKubeconfig(t *testing.T) string {
	config, err := clientcmd.LoadFromFile(s.ServerKubeconfig)
	expect.NoError(t, err)
	for _, cluster := range config.Clusters {
		s.watch, cluster.Server = relayURL(t, cluster.Server)
	}
	path := filepath.Join(t.TempDir(), "kubeconfig")
	expect.NoError(t, clientcmd.WriteToFile(*config, path))
	return path
}

// startNginx runs what "sealgate proxy-config nginx" prints for the replicas.
func startNginx(t *testing.T, proxy *stack.Proxy, replicas ...*stack.Stack) {
	var checks, portals []string
	for _, replica := range replicas {
		checks, portals = append(checks, replica.CheckAddr), append(portals, replica.PortalAddr)
	}
	toPortals := "--portal-addr=" + strings.Join(portals, ",")
	proxy.Start(t, proxy.Config(t, "nginx", "--portal", toPortals), proxy.AppConfig(t, "apps", toPortals, "--check-addr="+strings.Join(checks, ",")))
}

func (s *site) client(t *testing.T, user string) client {
	var proxies []*stack.Proxy
	for _, replica := range s.replicas {
		proxies = append(proxies, replica.Proxy)
	}
	return client{Browser: s.Browser(t, proxies...), front: s.front, user: user}
}

func numbered(prefix string, count int) (names []string) {
	for i := range count {
		names = append(names, fmt.Sprintf("%s-%d", prefix, i))
	}
	return names
}
