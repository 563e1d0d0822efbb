//go:build e2e

// These tests use Sealgate as its users do: the real program behind real nginx,
// with the configuration that "sealgate proxy-config nginx" printed.
package e2e_test

import (
	"fmt"
	"slices"
	"testing"
	"time"

	"github.com/sealgate/sealgate/test/internal/stack"
)

const (
	portal = stack.PortalHost
	// shop and outlet share a policy; wiki is on another site.
	shop   = "shop.one.test"
	outlet = "outlet.one.test"
	wiki   = "wiki.two.test"
	// brochure is public throughout.
	brochure = "brochure.one.test"
	// console is for ops only, and is same-site with the portal.
	console = "console.corp.test"
	// mail and calendar share a Domain cookie.
	mail     = "mail.three.test"
	calendar = "calendar.three.test"

	hostCookie   = "__Host-sealgate"
	domainCookie = "__Secure-sealgate"
	portalCookie = "__Host-sealgate-portal"
)

// A public computer's keys rotate while a test watches, yet leave a busy machine
// ten seconds between two requests. A private computer's do not rotate in a run.
const (
	rotation   = 2 * time.Second
	publicKeys = 6
	idleLimit  = publicKeys * rotation
)

const everyone = "{allow: {authenticated: true}}"

var (
	alice = stack.User{Username: "alice", Email: "alice@example.com", Groups: []string{"ops", "staff"}}
	bob   = stack.User{Username: "bob", Email: "bob@badexample.com"}
	carol = stack.User{Username: "carol", Email: "carol@sub.example.com", Groups: manyGroups(300)}
)

func manyGroups(n int) (groups []string) {
	for i := range n {
		groups = append(groups, fmt.Sprintf("department-of-long-names-%03d", i))
	}
	return groups
}

func shopPolicy(rules string) stack.Manifest {
	return stack.Policy("shop", fmt.Sprintf("hosts: [%s, %s], rules: [%s]", shop, outlet, rules))
}

// manifests are two apps on two sites, followed by additions or replacements.
func manifests(more ...stack.Manifest) []stack.Manifest {
	return slices.Concat([]stack.Manifest{
		stack.KeyStore("private", "1h", 4),
		stack.KeyStore("public", rotation.String(), publicKeys),
		stack.Users(alice, bob, carol),
		stack.Domain("one.test", ""),
		stack.Domain("two.test", ""),
		shopPolicy(`
			{paths: [{prefix: /pub}], public: true},
			{paths: [{prefix: /admin}], allow: {groups: [ops]}},
			{paths: [{exact: /closed}], deny: true},
			{paths: [{prefix: /catalog}], methods: [POST, DELETE], allow: {users: [alice]}},
			{paths: [{prefix: /staff}], allow: {emailDomains: [example.com]}},
			{paths: [{prefix: /department}], allow: {groups: [department-of-long-names-299]}}, ` + everyone),
		stack.Policy("wiki", "hosts: ["+wiki+"], allowCORSPreflight: true, rules: ["+everyone+"]"),
	}, more)
}

// shared reads files, which no test changes.
var shared = &stack.Shared{Options: stack.Options{Manifests: manifests(
	stack.Domain("corp.test", ""),
	stack.Domain("three.test", "cookieScope: Domain"),
	stack.Policy("brochure", "hosts: ["+brochure+"], app: {hidden: true}, rules: [{public: true}]"),
	stack.Policy("console", "hosts: ["+console+"], rules: [{methods: [GET], allow: {groups: [ops]}}]"),
	stack.Policy("office", `hosts: ["*.three.test"], rules: [`+everyone+"]"),
)}}

// cluster has a control plane and the operator.
var cluster = &stack.Shared{Options: stack.Options{Cluster: true, Manifests: manifests(consolePolicy(""), stack.Domain("corp.test", ""))}}

func TestMain(m *testing.M) { stack.Main(m, shared, cluster) }

// onShared runs the test in parallel, on the shared stack.
func onShared(t *testing.T) *stack.Stack {
	t.Helper()
	t.Parallel()
	return shared.Get(t)
}

// onOwn runs the test in parallel, on a stack that it may change.
func onOwn(t *testing.T, realm string, more ...stack.Manifest) *stack.Stack {
	t.Helper()
	t.Parallel()
	return stack.Start(t, stack.Options{Realm: realm, Manifests: manifests(more...)})
}
