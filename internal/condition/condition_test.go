package condition

import (
	"net/http"
	"net/netip"
	"slices"
	"strings"
	"testing"
)

func TestCompileRefusesWithAReason(t *testing.T) {
	for expression, want := range map[string]string{
		`request.method ==`:         "Syntax error",
		`user.nme == 'a'`:           "the variables are device.groups",
		`request.method == 1`:       "1:16 of the expression: found no matching overload",
		`user.name`:                 "must give true or false",
		`dyn(true)`:                 "must give true or false",
		`request.path.matches('(')`: "invalid matches argument",
		`request.path.matches(request.query['p'])`:         "must be written out",
		`matches(request.path, request.host)`:              "must be written out",
		`cidr('10/8').containsIP(request.address)`:         "10/8",
		`size(user.groups) == 0`:                           "user.groups can only",
		`user.groups.all(g, g != 'x')`:                     "user.groups can only",
		`request.host in user.groups`:                      "user.groups can only",
		`user.groups in [['a']]`:                           "user.groups can only",
		`[1].all(user, size(.user.groups) == 0)`:           "user.groups can only",
		`'a' in request.headers`:                           "request.headers can only",
		`request.query.a == ''`:                            "request.query can only",
		`request.headers['x-auth-user'] == 'alice'`:        "not for rules",
		`request.headers['X-Forwarded-For'] == '10.0.0.1'`: "not for rules",
	} {
		if _, err := Compile(expression); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%s: got %v, want %q", expression, err, want)
		}
	}
}

func expect(t *testing.T, facts Facts, want Result, expressions ...string) {
	t.Helper()
	for _, expression := range expressions {
		c, err := Compile(expression)
		if err != nil {
			t.Fatalf("%s: %v", expression, err)
		}
		if got, _, err := c.Evaluate(&facts); got != want || (err != nil) != (want == Failed) {
			t.Errorf("%s: got %d, %v; want %d", expression, got, err, want)
		}
	}
}

func TestEvaluate(t *testing.T) {
	facts := Facts{
		Method: "GET", Path: "/a", DeviceType: "kiosk",
		Request: &Request{
			Host: "shop.example.com", Query: "q=a+b&two=1&two=2", Address: netip.MustParseAddr("10.0.0.1"),
			Header: http.Header{"X-One": {"1"}, "X-Two": {"1", "2"}},
		},
		Caller: &Caller{Name: "alice", Email: "a@example.com", Source: "local", Groups: "ops,staff", Device: "kiosk/1", DeviceGroups: "tills"},
	}
	expect(t, facts, True,
		`request.method == 'GET' && request.path == '/a' && request.host == 'shop.example.com'`,
		`request.headers['x-one'] == '1' && request.headers['x-none'] == '' && request.query['q'] == 'a b'`,
		`cidr('10.0.0.0/8').containsIP(request.address)`,
		`user.name == 'alice' && user.email == 'a@example.com' && user.source == 'local' && 'staff' in user.groups`,
		`device.type == 'kiosk' && device.name == 'kiosk/1' && device.groups == ['tills']`)
	expect(t, facts, False, `'op' in user.groups`, `cidr('2001:db8::/32').containsIP(request.address)`)
	const ten = "[0,1,2,3,4,5,6,7,8,9]"
	expect(t, facts, Failed, `request.headers['x-two'] != '3'`, `!(request.query['two'] in ['3'])`, `int(request.path) > 0`,
		strings.Repeat(ten+".all(x, ", 5)+"x >= 0))))) || true")

	facts.Request.Address, facts.Request.Query = netip.Addr{}, "a=1;q=2"
	expect(t, facts, Failed, `!cidr('10.0.0.0/8').containsIP(request.address)`, `request.query['q'] == ''`)
}

func TestWhatIsUnknownIsNeverTakenForEmpty(t *testing.T) {
	facts := Facts{Method: "GET", Path: "/a"}
	expect(t, facts, Undecided, `user.name != 'bob'`, `!(user.name in ['bob'])`, `!('guests' in user.groups)`, `device.type != 'tv'`,
		`device.groups.all(g, g == 'a')`, `['bob'].all(n, n != user.name)`, `user.name == '' ? true : false`, `!user.name.matches('^b')`,
		`request.headers['a'] == ''`, `!cidr('10.0.0.0/8').containsIP(request.address)`)
	expect(t, facts, False, `user.name == 'bob' && request.method == 'POST'`)
	expect(t, facts, True, `user.name == 'bob' || request.method == 'GET'`)

	facts.Caller = &Caller{Name: "bob", GroupsUnknown: true}
	expect(t, facts, Undecided, `!('guests' in user.groups)`)
	expect(t, facts, True, `user.name == 'bob'`)
}

func TestTestedGroupsAreKnown(t *testing.T) {
	c, err := Compile(`'b' in user.groups && [1].all(x, !('a' in user.groups)) || 'b' in user.groups || 'c' in device.groups`)
	if err != nil || !slices.Equal(c.Groups, []string{"a", "b"}) {
		t.Errorf("got %+v, %v", c, err)
	}
}
