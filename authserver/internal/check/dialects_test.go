package check

import (
	"cmp"
	"fmt"
	"net/http"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/sealgate/sealgate/authserver/internal/identity"
	"github.com/sealgate/sealgate/authserver/internal/reason"
	"github.com/sealgate/sealgate/authserver/internal/snapshot/snapshottest"
	"github.com/sealgate/sealgate/internal/surface"
	"github.com/sealgate/sealgate/internal/users"
)

// A dialect puts a client's request to the check as its proxy would. Each one
// listed here is held to every test in this file.
var dialects = map[string]func(*replica, visit) reply{
	"nginx":                  askAsNginx,
	"forwarded":              askAsForwarded,
	"envoy-http":             askAsEnvoyHTTP,
	"envoy-http-pinned":      askAsEnvoyHTTPPinned,
	"envoy-grpc":             envoyGRPC{pinned: true}.ask,
	"envoy-grpc-raw-by-host": envoyGRPC{raw: true}.ask,
}

// visit is a client's request. The zero value is a GET of the shop's root.
type visit struct {
	policy, method, host, uri string
	headers                   []string
}

func eachDialect(t *testing.T, manifests []string, test func(t *testing.T, r *replica, ask func(visit) reply), except ...string) {
	for name, dialect := range dialects {
		if slices.Contains(except, name) {
			continue
		}
		t.Run(name, func(t *testing.T) {
			r := newReplica(t, manifests...)
			test(t, r, func(v visit) reply {
				return dialect(r, visit{cmp.Or(v.policy, "shop/web"), cmp.Or(v.method, "GET"), cmp.Or(v.host, shopHost), cmp.Or(v.uri, "/"), v.headers})
			})
		})
	}
}

func TestRequests(t *testing.T) {
	blog := snapshottest.Policy("blog", "web", "hosts: [blog.example.com], rules: [{paths: [{prefix: /pub}], public: true}, {allow: {authenticated: true}}]")
	eachDialect(t, []string{shop, blog}, func(t *testing.T, r *replica, ask func(visit) reply) {
		asAlice, asBob := "Cookie: "+r.signIn(shopHost, alice, true), "cookie: "+r.signIn(shopHost, bob, false)
		with := func(headers ...string) []string { return headers }
		preflight := with("Origin: https://blog.example.com", "Access-Control-Request-Method: PUT")
		for want, visits := range map[reason.Reason][]visit{
			reason.Allowed: {
				{uri: "/admin?q=%zz", headers: with(asAlice)},
				{host: "SHOP.example.com.:8443", headers: with(asBob)},
				{headers: with("Cookie: a=b", asBob, "Cookie: c=d")},
				{headers: with(asBob, "Cookie: big="+strings.Repeat("x", 30<<10))},
				{headers: with(asBob, "Authorization: Bearer the-apps-own", "X-Auth-User: alice", "Connection: keep-alive, Upgrade")},
				{method: "POST", headers: with(asBob, "Content-Type: multipart/form-data; boundary=x", "X-HTTP-Method-Override: put")},
			},
			reason.Public:    {{uri: "/pub/a%2Fb?next=/../admin"}, {uri: "/pub", method: "HEAD", headers: with("Cookie: __Host-sealgate=x")}},
			reason.Preflight: {{uri: "/admin", method: "OPTIONS", headers: preflight}},
			reason.NoCookie: {
				{uri: "/admin?x=/pub"}, {uri: "/pub/../admin"}, {uri: "/pub%2F..%2Fadmin"}, {uri: "//blog.example.com/pub"},
				{headers: with("User-Agent: kube-probe/1.37", "X-Auth-User: alice", "X-Forwarded-Prefix: /pub", "X_Forwarded_Proto: http")},
				{method: "OPTIONS"}, {method: "OPTIONS", headers: preflight[:1]}, {headers: preflight},
				{method: "OPTIONS", headers: append(with("X-HTTP-Method: GET"), preflight...)},
				{method: "OPTIONS", headers: preflight, policy: "blog/web", host: "blog.example.com"},
			},
			reason.InvalidCookie: {
				{headers: with("Cookie: __Host-sealgate=")}, {headers: with("Cookie: __Host-sealgate=\"%\xff")}, {headers: with(asAlice[:len(asAlice)-4])},
				{policy: "blog/web", host: "blog.example.com", headers: with(asAlice)},
			},
			reason.NotAllowed:   {{uri: "/admin", headers: with(asBob, "X-Auth-Groups: ops")}},
			reason.DeniedByRule: {{method: "DELETE", headers: with(asAlice)}, {method: "POST", uri: "/pub", headers: with("X-HTTP-Method-Override: delete")}},
			reason.MalformedRequest: {
				{uri: "/%zz"}, {uri: "/admin#/../pub"}, {uri: "/pub?a#b"}, {method: "delete", headers: with(asAlice)},
				{uri: "/pub", host: "blog.example.com:x@" + shopHost}, {uri: "/pub", host: shopHost + ":1?"},
			},
			reason.AmbiguousRequest: {{uri: "/pub", headers: with("X-HTTP-Method: GET", "X-Method-Override: DELETE")}},
			reason.ForgedHeader: {
				{uri: "/pub", headers: with("X_Auth_User: alice")}, {uri: "/pub", headers: with("x-auth.groups: ops")},
				{headers: with(asBob, "Connection: keep-alive, x-auth-user")},
			},
			reason.UnknownHost: {{uri: "/pub", host: "new.example.com"}, {uri: "/pub", host: "login.example.com"}},
		} {
			for _, v := range visits {
				got := ask(v)
				allowed := want.Outcome() == reason.Allow
				if (got.status == http.StatusOK) != allowed || (got.status == http.StatusForbidden) != (want.Outcome() == reason.Deny) ||
					!allowed && (got.header.Get(surface.HeaderReason) != string(want) || got.header.Get(surface.HeaderUser) != "") {
					t.Errorf("%.100q: got %d %v, want %s", v, got.status, got.header, want)
				}
			}
		}
	})
}

func TestANamedPolicyMustHoldTheHost(t *testing.T) {
	blog := snapshottest.Policy("blog", "web", "hosts: [blog.example.com], rules: [{public: true}]")
	eachDialect(t, []string{shop, blog}, func(t *testing.T, _ *replica, ask func(visit) reply) {
		for policy, want := range map[string]reason.Reason{"blog/web": "", "shop/web": reason.UnknownHost, "blog/gone": reason.UnknownPolicy} {
			if got := ask(visit{policy: policy, host: "blog.example.com"}); got.header.Get(surface.HeaderReason) != string(want) {
				t.Errorf("%s: got %+v, want %s", policy, got, want)
			}
		}
	}, "envoy-http", "envoy-grpc-raw-by-host")
}

func TestAllowSetsEveryIdentityHeader(t *testing.T) {
	eachDialect(t, []string{shop}, func(t *testing.T, r *replica, ask func(visit) reply) {
		for cookie, want := range map[string][]string{
			r.signIn(shopHost, alice, true): {"alice", "alice@example.com", "ops,staff", "-", "private", "full", "-"},
			r.signIn(shopHost, bob, false):  {"bob", "-", "-", "-", "public", "full", "-"},
			"a=b":                           {"-", "-", "-", "-", "-", "-", "-"},
		} {
			got := ask(visit{uri: "/pub", headers: []string{"Cookie: " + cookie, "X-Auth-User: root"}})
			var values []string
			for _, name := range surface.IdentityHeaders() {
				values = append(values, got.header.Values(name)...)
			}
			if !slices.Equal(values, want) || got.body != "" || got.header.Get("Set-Cookie") != "" {
				t.Errorf("got %+v, want %q", got, want)
			}
		}
	})
}

func TestReplyFitsAProxysBuffer(t *testing.T) {
	const limit = 3500
	domain := strings.Repeat(strings.Repeat("d", 59)+".", 3) + strings.Repeat("d", 58) + ".example.org"
	host, prefix := "ab."+domain, strings.Repeat("p", 32)
	user := identity.User{
		Source: strings.Repeat("s", 63), Name: prefix + strings.Repeat("n", users.MaxNameLength),
		Email: strings.Repeat("e", users.MaxEmailLength-len("@example.com")) + "@example.com",
	}
	var groups []string
	for i := range 300 {
		groups = append(groups, fmt.Sprintf("g%03d", i))
	}
	longest := prefix + strings.Repeat("g", users.MaxGroupLength)
	user.Groups = identity.JoinGroups(append(groups, longest))
	manifests := []string{
		strings.Replace(snapshottest.Domain(domain, "allowedNamespaces: [shop], cookieScope: Domain"), domain, "long", 1),
		snapshottest.Policy("shop", "web", fmt.Sprintf("hosts: [%s], rules: [{paths: [{prefix: /admin}], allow: {groups: [%s]}}, {allow: {groups: [%s]}}]",
			host, longest, strings.Join(groups, ", "))),
	}
	eachDialect(t, manifests, func(t *testing.T, r *replica, ask func(visit) reply) {
		// A short name leaves the most room for groups.
		for _, user := range []identity.User{user, {Name: "a", Groups: user.Groups}} {
			headers := []string{"Cookie: " + r.signIn(host, user, true)}
			r.wait(time.Hour)
			for _, uri := range []string{"/", "/admin"} {
				if got := ask(visit{host: host, uri: uri, headers: headers}); got.status != http.StatusOK || len(got.header.Values("Set-Cookie")) != 1 || got.size > limit {
					t.Errorf("%s: status %d, %d bytes", uri, got.status, got.size)
				}
			}
		}
	})
	// Only nginx has so small a buffer for a refusal.
	r := newReplica(t, manifests...)
	for length := 2700; length < 4000; length += 10 {
		got := askAsNginx(r, visit{"shop/web", "GET", host + ":65535", "/" + strings.Repeat("a", length), nil})
		if got.header.Get(surface.HeaderReason) != string(reason.NoCookie) || got.size > limit {
			t.Errorf("a path of %d bytes: status %d, %d bytes", length, got.status, got.size)
		}
	}
}

func TestLogHoldsNoSecret(t *testing.T) {
	eachDialect(t, []string{shop}, func(t *testing.T, r *replica, ask func(visit) reply) {
		cookie := r.signIn(shopHost, bob, true)
		r.wait(time.Hour)
		for _, uri := range []string{"/", "/admin", "/%zz"} {
			ask(visit{uri: uri + "?token=hunter2", headers: []string{"Cookie: " + cookie, "Authorization: Bearer hunter2"}})
		}
		logged := r.logged.String()
		if !strings.Contains(logged, "reason=not-allowed user=bob") || strings.Contains(logged, "hunter2") ||
			strings.Contains(logged, "sealgate=") || strings.Contains(logged, cookie[len(cookie)-20:]) {
			t.Error(logged)
		}
	})
}
