package compile

import (
	"flag"
	"fmt"
	"slices"
	"testing"

	metav1 "k8s.io/apimachinery/pkg/apis/meta/v1"
	"pgregory.net/rapid"

	"github.com/sealgate/sealgate/api/v1alpha1"
	"github.com/sealgate/sealgate/internal/compiled"
)

// Flags on the command line still win: -rapid.seed=0 picks a new seed.
func init() {
	_ = flag.Set("rapid.seed", "1")
	_ = flag.Set("rapid.nofailfile", "true")
}

func TestOneChangeRecompilesOnlyWhatItConcerns(t *testing.T) {
	const untrusted, rival = "AuthPolicy bank/untrusted", "AuthPolicy shop/rival"
	moreUsers := newRealm("local")
	moreUsers.Spec.IdentitySources[0].Prefix = "local:"
	newRules := newPolicy("shop/app-0", "app-0.example.com")
	newRules.Spec.Rules = []v1alpha1.Rule{{Public: true}}
	for name, test := range map[string]struct {
		edit   metav1.Object
		others []string
	}{
		"a policy's rules":          {newRules, nil},
		"a new policy":              {newPolicy("shop/new", "new.example.com"), nil},
		"a policy's host":           {newPolicy("shop/app-0", "moved.example.com"), []string{rival}},
		"the Realm's users":         {moreUsers, nil},
		"a new domain":              {newDomain("example.net", "shop"), []string{untrusted, rival}},
		"a domain's new namespace":  {newDomain("example.com", "shop", "blog", "wiki"), []string{untrusted, rival}},
		"a domain's lost namespace": {newDomain("example.com", "shop"), []string{untrusted, "AuthPolicy blog/web", rival}},
	} {
		t.Run(name, func(t *testing.T) {
			c := newCluster(t)
			c.apply(newDomain("example.com", "shop", "blog"), newDomain("example.org", "shop"))
			for i := range 20 {
				c.apply(newPolicy(fmt.Sprint("shop/app-", i), fmt.Sprintf("app-%d.example.com", i)))
			}
			c.apply(newPolicy("blog/web", "blog.example.com"), newPolicy("shop/rival", "app-1.example.com"), newPolicy("bank/untrusted", "bank.example.com"))

			clear(c.results)
			c.apply(test.edit)
			delete(c.results, c.ref(test.edit))
			var others []string
			for ref := range c.results {
				others = append(others, ref.String())
			}
			if slices.Sort(others); !slices.Equal(others, test.others) {
				t.Errorf("it also compiled %q, want %q", others, test.others)
			}
		})
	}
}

// The names are few, so that hosts and domains are often contested.
func drawResource(t *rapid.T) metav1.Object {
	pick := func(label string, from ...string) string { return rapid.SampledFrom(from).Draw(t, label) }
	switch pick("kind", "policy", "policy", "policy", "policy", "domain", "domain", "realm", "devices") {
	case "devices":
		devices := newDevicePolicy()
		if pick("types", "none", "kiosks") == "kiosks" {
			devices = withKiosks("tokens")
		}
		if pick("recognition", "yes", "no") == "no" {
			devices.Spec.Recognition = nil
		}
		return devices
	case "realm":
		realm := newRealm("local")
		realm.Spec.PortalURL = "https://" + pick("portal", "login.example.com", "a.example.com")
		realm.Spec.BasicAuth.AllowedNamespaces = []string{pick("passwords", "red", "blue")}
		realm.Spec.DevicePolicy = pick("devicePolicy", "", "devices")
		return realm
	case "domain":
		domain := newDomain(pick("domain", "example.com", "example.com", "eu.example.com", "com"), pick("allowed", "*", "red", "blue"))
		domain.Name = pick("name", "example.com", "second", "third")
		if !slices.Contains(domain.Spec.AllowedNamespaces, "*") {
			domain.Spec.CookieScope = v1alpha1.CookieScope(pick("scope", "Host", "Domain"))
		}
		return domain
	}
	hosts := rapid.SampledFrom([]string{"a.example.com", "b.example.com", "a.eu.example.com", "*.example.com", "*.eu.example.com", "example.org"})
	policy := newPolicy(pick("policy", "red/a", "red/b", "blue/a", "blue/b"), rapid.SliceOfNDistinct(hosts, 1, 2, rapid.ID).Draw(t, "hosts")...)
	policy.Spec.BasicAuth = pick("basicAuth", "no", "no", "yes") == "yes"
	policy.Spec.App.URL = pick("invalid URL", "", "", "", "https://elsewhere.test")
	switch pick("devices", "no", "no", "named", "typed", "known") {
	case "named":
		policy.Spec.DevicePolicy = "devices"
	case "typed":
		policy.Spec.Rules[0].Allow.DeviceTypes = []string{"kiosk"}
	case "known":
		policy.Spec.Rules[0].Require = &v1alpha1.Require{KnownDevice: true}
	}
	return policy
}

func sameProblems(last, fresh Result) bool {
	// Once a last good domain has lost its shared cookie, no conflict is left to report.
	if last.Ref.Kind == compiled.KindTrustedDomain && last.KeptLastGood {
		return fresh.KeptLastGood
	}
	// A conflict's message names one rival, and a newer one is no reason to change it.
	return slices.EqualFunc(last.Problems, fresh.Problems, func(a, b Problem) bool {
		return a == b || a.Field == b.Field && a.Reason == b.Reason && a.Reason == v1alpha1.ReasonHostConflict
	})
}

func TestWhatIsNotRecompiledWouldNotHaveChanged(t *testing.T) {
	rapid.Check(t, func(r *rapid.T) {
		c := newCluster(t)
		c.Secrets["tokens"] = tokens(1)
		for range 100 {
			if resource := drawResource(r); rapid.IntRange(0, 7).Draw(r, "remove") == 7 {
				c.remove(resource)
			} else {
				c.apply(resource)
			}
			for ref, compiler := range c.catalog.compilers(c.Resources, c.now) {
				if last, fresh := c.results[ref], compiler(); !compiled.Equal(last.Object, fresh.Object) || !sameProblems(last, fresh) {
					r.Fatalf("%s is left as %+v with %v, but compiles to %+v with %v", ref, last.Object, last.Problems, fresh.Object, fresh.Problems)
				}
			}
		}
	})
}
