package snapshot

import (
	"fmt"
	"testing"

	"github.com/sealgate/sealgate/api/v1alpha1"
	"github.com/sealgate/sealgate/internal/compiled"
	"github.com/sealgate/sealgate/internal/hostname"
)

// The objects are made by hand, because a replica also sees states that the
// compiler never makes as a whole: Secrets arrive one by one.
var realm = &compiled.Realm{Portal: hostname.Authority{Host: "login.example.com", Port: 8443}}

func domain(name, namespace string) *compiled.TrustedDomain {
	return &compiled.TrustedDomain{Name: name, Domain: name, AllowedNamespaces: []string{namespace}}
}

func policy(name string, hosts ...string) *compiled.AuthPolicy {
	return &compiled.AuthPolicy{Namespace: "shop", Name: name, Hosts: hosts, Rules: []v1alpha1.Rule{{Allow: &v1alpha1.Allow{Groups: []string{name}}}}}
}

func holding(objects ...compiled.Object) *Holder {
	holder := NewHolder()
	holder.Apply(compiled.Change{Put: objects})
	return holder
}

func TestSite(t *testing.T) {
	twin := domain("twice.example.com", "shop")
	twin.Name = "twin"
	config := holding(realm, domain("example.com", "shop"), domain("bank.example.com", "bank"), domain("twice.example.com", "shop"), twin,
		policy("all", "*.example.com", "example.org"), policy("eu", "*.eu.example.com", "both.example.com"), policy("one", "a.eu.example.com", "both.example.com"),
	).Current()
	for host, want := range map[string]string{
		"x.y.example.com": "shop/all", "eu.example.com": "shop/all", "b.eu.example.com": "shop/eu", "a.eu.example.com": "shop/one",
		"": "", "example.com": "", "badexample.com": "", "login.example.com": "", "x.bank.example.com": "", "example.org": "",
		"both.example.com": "", "twice.example.com": "",
	} {
		if site, ok := config.Site(host); ok != (want != "") || ok && (site.Policy.ID != want || site.Scope.Name != host || site.Scope.Subdomains) {
			t.Errorf("%q: got %+v, want %q", host, site, want)
		}
	}
}

func TestDeletionClosesASiteInNewSnapshotsOnly(t *testing.T) {
	objects := []compiled.Object{realm, domain("example.com", "shop"), policy("web", "shop.example.com")}
	for _, object := range objects {
		holder := holding(objects...)
		before := holder.Current()
		<-holder.RealmChanged()
		holder.Apply(compiled.Change{Delete: []compiled.Ref{object.Ref()}})
		_, was := before.Site("shop.example.com")
		_, is := holder.Current().Site("shop.example.com")
		if signalled := len(holder.RealmChanged()) > 0; !was || is || signalled != (object == realm) {
			t.Errorf("without %s: before %v, after %v, signalled %v", object.Ref(), was, is, signalled)
		}
	}
}

func TestSharedCookieKeepsTheGroupsOfEveryPolicyThatSeesIt(t *testing.T) {
	shared := domain("eu.example.com", "shop")
	shared.CookieScope = v1alpha1.CookieScopeDomain
	site, _ := holding(realm, shared, domain("example.com", "shop"),
		policy("a", "a.eu.example.com"), policy("b", "b.eu.example.com"), policy("outside", "us.example.com"), policy("wild", "*.example.com"),
	).Current().Site("a.eu.example.com")
	if got, _ := site.Groups().Select("a,b,outside,wild", 100); got != "a,b,wild" || site.Scope.Name != "eu.example.com" || !site.Scope.Subdomains {
		t.Errorf("groups %q in %+v", got, site.Scope)
	}
}

func TestEagerHostsAreProtectedOnes(t *testing.T) {
	eager := domain("example.com", "shop")
	eager.EagerHosts = []hostname.Authority{{Host: "a.example.com"}, {Host: "a.example.com", Port: 8443}, {Host: "open.example.com"}, {Host: "b.example.com", Port: 444}}
	got := holding(realm, eager, policy("web", "a.example.com", "b.example.com")).Current().EagerHosts()
	if fmt.Sprint(got) != "[a.example.com:8443 b.example.com:444]" {
		t.Errorf("got %v", got)
	}
}
