package rules

import (
	"strings"
	"testing"

	"github.com/sealgate/sealgate/api/v1alpha1"
	"github.com/sealgate/sealgate/authserver/internal/identity"
	"github.com/sealgate/sealgate/authserver/internal/reason"
)

var (
	alice = &identity.User{Name: "alice", Email: "alice@example.com", Groups: "ops,staff"}
	bob   = &identity.User{Name: "bob"}

	ops      = &v1alpha1.Allow{Groups: []string{"ops"}}
	signedIn = &v1alpha1.Allow{Authenticated: true}
)

func prefix(path v1alpha1.Path) []v1alpha1.PathMatch { return []v1alpha1.PathMatch{{Prefix: path}} }
func exact(path v1alpha1.Path) []v1alpha1.PathMatch  { return []v1alpha1.PathMatch{{Exact: path}} }

// expect judges a GET of each of some paths, which are separated by white space.
func expect(t *testing.T, list *List, user *identity.User, want reason.Reason, paths string) {
	t.Helper()
	for path := range strings.FieldsSeq(paths) {
		if got := list.Judge("GET", path, Browser(user)); got != want {
			t.Errorf("%.80s: %s, want %s", path, got, want)
		}
	}
}

func TestFirstMatchingRuleDecides(t *testing.T) {
	list := New([]v1alpha1.Rule{
		{Paths: prefix("/docs/drafts"), Deny: true},
		{Paths: prefix("/docs/"), Methods: []string{"GET"}, Public: true},
		{Paths: prefix("/docs"), Allow: ops},
		{Paths: prefix("/"), Methods: []string{"POST"}, Allow: signedIn},
	}, false)
	for _, c := range []struct {
		method, path string
		user         *identity.User
		want         reason.Reason
	}{
		{"GET", "/docs/drafts/1", alice, reason.DeniedByRule},
		{"GET", "/docs/drafts", nil, reason.DeniedByRule},
		{"GET", "/docs", nil, reason.Public},
		{"HEAD", "/docs/a", nil, reason.Public},
		{"POST", "/docs/a", nil, reason.NoCookie},
		{"POST", "/docs/a", alice, reason.Allowed},
		{"POST", "/docs/a", bob, reason.NotAllowed},
		{"POST", "/docs-old", bob, reason.Allowed},
		{"GET", "/docs-old", alice, reason.NoMatchingRule},
		{"GET", "/DOCS", nil, reason.NoMatchingRule},
		{"post", "/docs/a", alice, reason.MalformedRequest},
		{"", "/docs/a", alice, reason.MalformedRequest},
	} {
		if got := list.Judge(c.method, c.path, Browser(c.user)); got != c.want {
			t.Errorf("%s %s as %v: %s, want %s", c.method, c.path, c.user, got, c.want)
		}
	}
	expect(t, New(nil, false), alice, reason.NoMatchingRule, "/")
}

func TestAudience(t *testing.T) {
	list := New([]v1alpha1.Rule{{Allow: &v1alpha1.Allow{Users: []string{"bob"}, Groups: []string{"ops"}, EmailDomains: []string{"example.com"}}}}, true)
	for _, user := range []identity.User{{Name: "bob"}, {Groups: "dev,ops"}, {Email: "a@example.com"}} {
		expect(t, list, &user, reason.Allowed, "/")
	}
	for _, user := range []identity.User{
		{}, {Name: "Bob"}, {Name: "p:bob"}, {Name: "ops"}, {Name: "a@example.com"}, {Groups: "bob,devops,p:ops,OPS"},
		{Email: "a@sub.example.com"}, {Email: "a@badexample.com"}, {Email: "a@evil.test@example.com"},
	} {
		if got := list.Judge("GET", "/", Browser(&user)); got != reason.NotAllowed {
			t.Errorf("%+v: %s", user, got)
		}
	}
}

// Some app takes each of these for /admin or a path below it.
const admin = `/admin /admin/ //admin ///admin /./admin /%61dmin /%2561dmin /admin;x /;x/admin /admin%3Bx /admin. /admin%20 /admin%09
	/admin%2Fx /%2Fadmin /\admin /admin\x //host/admin /admin%23/pub /admin%3F/pub /admin%2500 /admin/../pub /admin/..%2Fpub
	/pub/../admin /pub/%2e%2e/admin /pub/.%2E/admin /pub/%252e%252e/admin /pub/..;/admin /pub/..%20/admin /pub//../admin
	/pub%2F..%2Fadmin /pub%5C..%5Cadmin /pub/..\admin /pub/a%2Fb/../../admin /pub/../../admin`

func TestOddPathsGetTheirStrictestReading(t *testing.T) {
	for _, last := range []v1alpha1.Rule{{Public: true}, {Allow: signedIn}} {
		list := New([]v1alpha1.Rule{{Paths: prefix("/pub"), Public: true}, {Paths: prefix("/admin"), Allow: ops}, last}, false)
		expect(t, list, nil, reason.NoCookie, admin)
		expect(t, list, bob, reason.NotAllowed, admin)
		expect(t, list, alice, reason.Allowed, admin)
	}
}

func TestOnlyPathsThatStayInsideAPublicPrefixArePublic(t *testing.T) {
	list := New([]v1alpha1.Rule{{Paths: prefix("/pub"), Public: true}, {Paths: prefix("/café menu"), Public: true}, {Allow: signedIn}}, false)
	expect(t, list, nil, reason.NoCookie, admin+" /public-x /pub.x /pub/.. /pub/%2e%2e /%70ub //pub /pub;x /x/../pub")
	expect(t, list, nil, reason.Public, `/pub /pub/ /pub/a%2Fb /pub/100%25 /pub/a;v=1 /pub/.well-known/a..b /pub/a/../b /pub/Inc.
		/pub/https://example.com/a%20b /pub/https%3A%2F%2Fexample.com%2Fa%2520b%3Fq%3D1%23x /pub/%FF /caf%C3%A9%20menu/1 /caf%c3%a9%20menu`)
	expect(t, list, alice, reason.MalformedRequest, "/%zz /pub/% /pub/%2 /pub/%00 /admin#/../pub /pub/\x7f pub * http://a/pub")
	expect(t, list, alice, reason.AmbiguousRequest, "/pub/%"+strings.Repeat("25", 200))
}

func TestExactPathRefusesItsTwinButDoesNotAdmitIt(t *testing.T) {
	list := New([]v1alpha1.Rule{{Paths: exact("/healthz"), Public: true}, {Paths: exact("/metrics"), Deny: true}, {Allow: signedIn}}, false)
	expect(t, list, nil, reason.Public, "/healthz")
	expect(t, list, nil, reason.NoCookie, "/healthz/ /healthz/x /metrics/x")
	expect(t, list, alice, reason.DeniedByRule, "/metrics /metrics/ /metrics// /metrics/. /metrics;x")
}

func TestCaseInsensitivePaths(t *testing.T) {
	list := New([]v1alpha1.Rule{
		{Paths: prefix("/Admin"), Deny: true}, {Paths: prefix("/café"), Deny: true},
		{Paths: prefix("/static"), Public: true}, {Paths: prefix("/kapı"), Public: true}, {Paths: prefix("/über"), Public: true}, {Allow: signedIn},
	}, true)
	expect(t, list, alice, reason.DeniedByRule, "/admin /ADMIN/x /%41dmin /admın /CAF%C3%89 /cafe%CC%81")
	expect(t, list, nil, reason.Public, "/STATIC/a /KAPı /ÜBER")
	expect(t, list, nil, reason.NoCookie, "/ſtatic /statıc /kapi")
}

// FuzzPlain guards the fast path, which skips the readings.
func FuzzPlain(f *testing.F) {
	for path := range strings.FieldsSeq(admin + " / /a/.b/c..d /cafe\u0301") {
		f.Add(path)
	}
	f.Fuzz(func(t *testing.T, path string) {
		if !wellFormed(path) {
			return
		}
		if paths, _ := readings(path); plain(path) && (len(paths) != 1 || paths[0] != path) {
			t.Errorf("%q also reads as %q", path, paths)
		}
	})
}

func TestSelectKeepsAGroupForEachRuleFirst(t *testing.T) {
	naming := func(groups ...string) *List {
		return New([]v1alpha1.Rule{{Allow: &v1alpha1.Allow{Groups: groups}}}, false)
	}
	one, other := naming("a1", "a2", "a3"), naming("zzzz", "absent")
	named := GroupsNamedBy(one, other)
	for size, want := range map[int]identity.Groups{100: "a1,a2,a3,zzzz", 10: "a1,a2,zzzz", 7: "a1,zzzz", 1: ""} {
		if got, _ := named.Select("a1,a2,a3,unnamed,zzzz", size); got != want {
			t.Errorf("in %d bytes: %q, want %q", size, got, want)
		}
	}
	if GroupsNamedBy(other, one).fingerprint != named.fingerprint || GroupsNamedBy(one).fingerprint == named.fingerprint {
		t.Error("the fingerprint must depend on the groups alone")
	}
}
