package snapshot

import (
	"flag"
	"fmt"
	"maps"
	"slices"
	"strings"
	"testing"

	"pgregory.net/rapid"

	"github.com/sealgate/sealgate/api/v1alpha1"
	"github.com/sealgate/sealgate/internal/compiled"
)

// Flags on the command line still win: -rapid.seed=0 picks a new seed.
func init() {
	_ = flag.Set("rapid.seed", "1")
	_ = flag.Set("rapid.nofailfile", "true")
}

// The names are few, so that hosts and domains are often contested.
var (
	someDomains = []string{"example.com", "eu.example.com", "example.org"}
	someHosts   = []string{"a.example.com", "eu.example.com", "a.eu.example.com", "b.eu.example.com", "example.org", "*.example.com", "*.eu.example.com"}
	someGroups  = []string{"g1", "g2", "g3", "g4", "g5"}
)

func drawObject(t *rapid.T) compiled.Object {
	name := rapid.SampledFrom([]string{"a", "b", "c", "d"}).Draw(t, "name")
	if rapid.IntRange(0, 2).Draw(t, "kind") == 0 {
		d := domain(rapid.SampledFrom(someDomains).Draw(t, "domain"), "shop")
		d.Name, d.CookieScope = name, rapid.SampledFrom([]v1alpha1.CookieScope{v1alpha1.CookieScopeDomain, v1alpha1.CookieScopeHost}).Draw(t, "scope")
		return d
	}
	p := policy(rapid.SampledFrom(someGroups).Draw(t, "group"), rapid.SliceOfNDistinct(rapid.SampledFrom(someHosts), 0, 3, rapid.ID).Draw(t, "hosts")...)
	p.Name = name
	return p
}

// describe is all that a snapshot says about policies and hosts.
func describe(s *Snapshot) string {
	var text strings.Builder
	fmt.Fprintln(&text, "sizes", len(s.hosts), len(s.wildcards), len(s.domains), len(s.sharedGroups))
	for _, policy := range s.Policies() {
		fmt.Fprintf(&text, "%s is %p\n", policy.ID, policy.AuthPolicy)
	}
	for _, host := range someHosts {
		if site, ok := s.Site(strings.Replace(host, "*", "any", 1)); ok {
			groups, _ := site.Groups().Select("g1,g2,g3,g4,g5", 100)
			fmt.Fprintf(&text, "%s: %p in %v keeps %q\n", host, site.Policy.AuthPolicy, site.Scope, groups)
		}
	}
	return text.String()
}

func TestIndexingStepByStepEqualsIndexingFromScratch(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		holder, inForce := holding(realm), map[compiled.Ref]compiled.Object{realm.Ref(): realm}
		for range 40 {
			var change compiled.Change
			for range rapid.IntRange(0, 1).Draw(t, "deletions") {
				ref := drawObject(t).Ref()
				change.Delete = append(change.Delete, ref)
				delete(inForce, ref)
			}
			for range rapid.IntRange(0, 2).Draw(t, "puts") {
				object := drawObject(t)
				change.Put, inForce[object.Ref()] = append(change.Put, object), object
			}
			old := holder.Current()
			was := describe(old)
			holder.Apply(change)
			if got, want := describe(holder.Current()), describe(holding(slices.Collect(maps.Values(inForce))...).Current()); got != want {
				t.Fatalf("step by step:\n%s\nfrom scratch:\n%s", got, want)
			}
			if is := describe(old); is != was {
				t.Fatalf("a published snapshot was:\n%s\nand is now:\n%s", was, is)
			}
		}
	})
}

func TestOneChangePreparesNothingElse(t *testing.T) {
	shared := domain("eu.example.com", "shop")
	shared.CookieScope = v1alpha1.CookieScopeDomain
	holder := holding(realm, shared, domain("example.com", "shop"), policy("edited", "a.example.com"), policy("other", "a.eu.example.com"))
	before, _ := holder.Current().Site("a.eu.example.com")
	holder.Apply(compiled.Change{Put: []compiled.Object{policy("edited", "b.example.com")}})
	if after, _ := holder.Current().Site("a.eu.example.com"); after.Policy != before.Policy || after.Groups() != before.Groups() {
		t.Error("another policy, or the groups of its domain, were prepared again")
	}
}

func TestLookupsDoNotAllocate(t *testing.T) {
	config := holding(realm, domain("example.com", "shop"), policy("web", "a.example.com", "*.eu.example.com")).Current()
	allocations := testing.AllocsPerRun(10, func() {
		for _, host := range []string{"a.example.com", "x.y.eu.example.com", "unknown.example.org"} {
			if site, ok := config.Site(host); ok && (site.Groups() == nil || !config.HasPolicy(site.Policy.ID)) {
				t.Errorf("%s has no groups, or no policy", host)
			}
		}
	})
	if allocations > 0 {
		t.Errorf("%v allocations", allocations)
	}
}
