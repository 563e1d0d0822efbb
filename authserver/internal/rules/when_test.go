package rules

import (
	"flag"
	"fmt"
	"slices"
	"strings"
	"testing"

	"pgregory.net/rapid"

	"github.com/sealgate/sealgate/api/v1alpha1"
	"github.com/sealgate/sealgate/authserver/internal/identity"
	"github.com/sealgate/sealgate/authserver/internal/reason"
)

// Flags on the command line still win: -rapid.seed=0 picks a new seed.
func init() {
	_ = flag.Set("rapid.seed", "1")
	_ = flag.Set("rapid.checks", "500")
	_ = flag.Set("rapid.nofailfile", "true")
}

func asking(user *identity.User) Caller {
	caller := Browser(user)
	caller.Context = &Context{}
	return caller
}

func TestAConditionIsTestedOnEveryReading(t *testing.T) {
	list := New([]v1alpha1.Rule{{When: "request.path.endsWith('.env')", Deny: true}, {Public: true}}, true)
	for path, want := range map[string]reason.Reason{
		"/a": reason.Public, "/a%2Fb": reason.Public,
		"/a.env": reason.DeniedByRule, "/a.%65nv": reason.DeniedByRule, "/a.env;x": reason.DeniedByRule, "/a.ENV": reason.DeniedByRule,
	} {
		if got := list.Judge("GET", path, asking(nil)); got != want {
			t.Errorf("%s: %s, want %s", path, got, want)
		}
	}
}

func TestAConditionThatCannotBeAnsweredDenies(t *testing.T) {
	then := func(expression string, copies int) *List {
		return New(append(slices.Repeat([]v1alpha1.Rule{{When: expression, Deny: true}}, copies), v1alpha1.Rule{Public: true}), false)
	}
	costly := strings.Repeat("[0,1,2,3,4,5,6,7,8,9].exists(x, ", 2) + "request.path == string(x)))"
	if got := then(costly, 1).Judge("GET", "/a/../%61", asking(nil)); got != reason.Public {
		t.Errorf("within the budget: %s", got)
	}
	for name, got := range map[string]reason.Reason{
		"over the budget":   then(costly, 63).Judge("GET", "/a/../%61", asking(nil)),
		"a newer release's": then("request.future", 1).Judge("GET", "/", asking(nil)),
		"with no request":   then("request.host == 'a'", 1).Judge("GET", "/", Browser(bob)),
	} {
		if got != reason.ConditionFailed {
			t.Errorf("%s: %s", name, got)
		}
	}
}

func TestAClaimedTypeCountsOnlyOnceProved(t *testing.T) {
	list := New([]v1alpha1.Rule{{When: "device.type != 'kiosk'", Deny: true}, {Public: true}}, false)
	for passed, want := range map[bool]reason.Reason{false: reason.NoCookie, true: reason.Public} {
		if got := list.Judge("GET", "/", Caller{DeviceType: "kiosk", Passed: passed, Context: &Context{}}); got != want {
			t.Errorf("passed %t: %s, want %s", passed, got, want)
		}
	}
}

func TestThePortalJudgesWithoutARequest(t *testing.T) {
	const outside = "!cidr('10.0.0.0/8').containsIP(request.address)"
	private := &v1alpha1.Require{PrivateComputer: true}
	list := New([]v1alpha1.Rule{
		{Paths: prefix("/ops"), When: "!('ops' in user.groups)", Deny: true},
		{Paths: prefix("/office"), When: outside, Deny: true},
		{Paths: prefix("/away"), When: outside, Allow: ops, Require: private},
		{Paths: prefix("/away"), Deny: true},
		{Paths: prefix("/write"), When: "request.method != 'GET'", Allow: signedIn, Require: private},
		{Paths: prefix("/own"), When: "user.name == 'alice'", Allow: signedIn, Require: private},
		{Allow: signedIn},
	}, false)
	for _, c := range []struct {
		path                    string
		user                    *identity.User
		listed, surely, perhaps bool
	}{
		{"/ops", alice, true, false, false}, {"/ops", bob, false, false, false}, {"/office", bob, true, false, false},
		{"/away", alice, true, false, true}, {"/away", bob, false, false, false}, {"/write", bob, true, false, true},
		{"/own", alice, true, true, true}, {"/own", bob, true, false, false},
	} {
		caller := Browser(c.user)
		listed, surely, perhaps := list.MayAdmit("GET", c.path, caller), list.Need("GET", c.path, caller), list.NeedAtMost(c.path, caller)
		if listed != c.listed || surely.PrivateComputer != c.surely || perhaps.PrivateComputer != c.perhaps {
			t.Errorf("%s at %s: listed %t, needs %+v, at most %+v", c.user.Name, c.path, listed, surely, perhaps)
		}
	}
}

func TestTrimmingNeverWidensAccess(t *testing.T) {
	group := rapid.SampledFrom([]string{"a", "bb", "ccc", "dddd"})
	lists := rapid.Map(rapid.SliceOfN(rapid.Custom(func(t *rapid.T) v1alpha1.Rule {
		rule := v1alpha1.Rule{When: fmt.Sprintf("('%s' in user.groups) == %t", group.Draw(t, "tested"), rapid.Bool().Draw(t, "in"))}
		if rule.Deny = rapid.Bool().Draw(t, "deny"); !rule.Deny {
			rule.Allow = rapid.SampledFrom([]*v1alpha1.Allow{signedIn, {Groups: []string{group.Draw(t, "allowed")}}}).Draw(t, "allow")
		}
		return rule
	}), 1, 2), func(specs []v1alpha1.Rule) *List { return New(append(specs, v1alpha1.Rule{Allow: signedIn}), false) })
	rapid.Check(t, func(t *rapid.T) {
		all := identity.JoinGroups(rapid.SliceOfDistinct(group, rapid.ID).Draw(t, "groups"))
		kept, mark := all, uint64(0)
		// Each edit of the rules may be followed by another trimming.
		for _, list := range rapid.SliceOfN(lists, 1, 3).Draw(t, "lists") {
			named := GroupsNamedBy(list)
			if rapid.Bool().Draw(t, "trim") {
				kept, mark = named.Trim(kept, mark, rapid.IntRange(0, 12).Draw(t, "room"))
			}
			trimmed := asking(&identity.User{Groups: kept})
			trimmed.Context.Groups = named.State(mark)
			if whole := list.Judge("GET", "/", asking(&identity.User{Groups: all})); whole != reason.Allowed && list.Judge("GET", "/", trimmed) == reason.Allowed {
				t.Fatalf("%q is admitted, but %q is %s", kept, all, whole)
			}
		}
	})
}

func TestRulesWithoutConditionsAllocateNothing(t *testing.T) {
	list := New([]v1alpha1.Rule{{Paths: prefix("/admin"), Allow: ops}, {Allow: signedIn, Require: &v1alpha1.Require{KnownDevice: true}}}, false)
	if count := testing.AllocsPerRun(10, func() {
		list.Judge("GET", "/a", Browser(alice))
		list.Need("GET", "/a", Browser(alice))
	}); count > 0 {
		t.Errorf("%v allocations", count)
	}
}
