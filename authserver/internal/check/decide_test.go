package check

import (
	"cmp"
	"strings"
	"testing"
	"time"

	"github.com/sealgate/sealgate/authserver/internal/identity"
	"github.com/sealgate/sealgate/authserver/internal/reason"
	"github.com/sealgate/sealgate/authserver/internal/revocation"
	"github.com/sealgate/sealgate/authserver/internal/snapshot"
	"github.com/sealgate/sealgate/authserver/internal/snapshot/snapshottest"
)

// expect checks a script's GET on the shop, and returns the refreshed cookie or "".
func (r *replica) expect(want reason.Reason, uri, cookie string) (refreshed string) {
	r.t.Helper()
	got := r.Check(&Request{Policy: "shop/web", Method: "GET", Authority: shopHost, URI: uri, cookies: cookie})
	if got.Reason != want {
		r.t.Fatalf("%s after %v: %s, want %s", uri, r.now.Sub(epoch), got.Reason, want)
	}
	return cookiePair(got.SetCookie)
}

func TestCookieIsRefreshedOnceDueAndLapsesWhenIdle(t *testing.T) {
	r := newReplica(t, shop)
	public, private := r.signIn(shopHost, bob, false), r.signIn(shopHost, bob, true)
	r.wait(5*time.Minute - time.Millisecond)
	if r.expect(reason.Allowed, "/", public) != "" {
		t.Error("refreshed under the newest key")
	}
	r.wait(time.Millisecond)
	if r.expect(reason.NotAllowed, "/admin", public) != "" || len(r.idleUntil) > 0 {
		t.Error("a refused request counted as activity")
	}
	refreshed := r.expect(reason.Allowed, "/", public)
	if r.expect(reason.Allowed, "/", refreshed) != "" || len(r.idleUntil) != 1 || !r.idleUntil[0].Equal(epoch.Add(20*time.Minute)) {
		t.Errorf("the portal was told %v", r.idleUntil)
	}

	// The old cookie stays good, in case the new one never reached the browser.
	r.wait(10*time.Minute - time.Millisecond)
	r.expect(reason.Allowed, "/", public)
	r.now = r.now.Add(time.Millisecond)
	r.expect(reason.Idle, "/", public)
	r.wait(0)
	r.expect(reason.UnknownKey, "/", public)
	r.expect(reason.Allowed, "/", refreshed)
	r.expect(reason.Allowed, "/", private)
}

func TestActiveUserStaysUntilMaxSessionAgeWithTheOperatorDown(t *testing.T) {
	r := newReplica(t, shop)
	cookie := r.signIn(shopHost, alice, false)
	for ; r.now.Before(epoch.Add(12 * time.Hour)); r.now = r.now.Add(10 * time.Minute) {
		_ = r.Revocations.CatchUp(t.Context(), r.now)
		cookie = cmp.Or(r.expect(reason.Allowed, "/admin", cookie), cookie)
	}
	r.expect(reason.Expired, "/", cookie)
}

func TestMaxSessionAgeCanOnlyShortenASignIn(t *testing.T) {
	for age, end := range map[string]time.Duration{"2h": 2 * time.Hour, "24h": 12 * time.Hour} {
		r := newReplica(t, shop)
		cookie := r.signIn(shopHost, alice, true)
		r.config.Set(r.now, snapshottest.KeyStores, snapshottest.Users, snapshottest.Realm+"  maxSessionAge: "+age, exampleCom, shop)
		for ; r.now.Before(epoch.Add(end)); r.wait(time.Hour) {
			cookie = cmp.Or(r.expect(reason.Allowed, "/", cookie), cookie)
		}
		r.expect(reason.Expired, "/", cookie)
	}
}

func TestEmergencyRotationRefusesItsStoresCookies(t *testing.T) {
	r := newReplica(t, shop)
	public, private := r.signIn(shopHost, bob, false), r.signIn(shopHost, bob, true)
	r.now = epoch.Add(time.Hour)
	publishedAhead := r.signIn(shopHost, bob, true)
	r.now = epoch
	r.expect(reason.Allowed, "/", publishedAhead)
	r.config.Set(r.now, withEmergency("leak"), exampleCom, shop)
	r.expect(reason.UnknownKey, "/", private)
	r.expect(reason.UnknownKey, "/", publishedAhead)
	r.expect(reason.Allowed, "/", public)
}

func TestRevokedCookieIsNobody(t *testing.T) {
	r := newReplica(t, shop)
	cookie := r.signIn(shopHost, alice, false)
	r.revoked = []revocation.Entry{{Position: 1, SignIn: identity.SignInID{1}, MinRevision: revocation.Forever}}
	r.wait(5 * time.Minute)
	r.expect(reason.Revoked, "/", cookie)
	if got := r.Check(&Request{Policy: "shop/web", Method: "GET", Authority: shopHost, URI: "/pub", cookies: cookie}); got.Identity()[0] != "-" || got.SetCookie != "" {
		t.Errorf("on a public path: %+v", got)
	}
}

func TestStaleFeedStopsRefreshing(t *testing.T) {
	r := newReplica(t, shop)
	cookie := r.signIn(shopHost, alice, false)
	r.wait(4 * time.Minute)
	r.now = r.now.Add(revocation.StaleAfter - time.Millisecond)
	if r.expect(reason.Allowed, "/", cookie) == "" {
		t.Error("a short outage stopped refreshes")
	}
	r.now = r.now.Add(time.Millisecond)
	if r.expect(reason.Allowed, "/", cookie) != "" {
		t.Error("refreshed a sign-in that may have been revoked")
	}
}

func TestFailureOpensNothing(t *testing.T) {
	r := newReplica(t)
	r.config.SetBroken(r.now, snapshottest.Base, exampleCom,
		snapshottest.Policy("shop", "web", `hosts: [shop.example.com], app: {url: "https://evil.test/"}, rules: [{public: true}]`))
	r.expect(reason.InvalidPolicy, "/pub", "")

	r.config.Set(r.now, snapshottest.Base, exampleCom, shop)
	cookie := r.signIn(shopHost, alice, true)
	r.config.SetBroken(r.now, snapshottest.Realm, snapshottest.Users, exampleCom, shop)
	r.expect(reason.UnknownKey, "/", cookie)

	loaded := r.Revocations
	r.Revocations = revocation.NewFeed(nil)
	r.expect(reason.NotReady, "/pub", "")
	r.Revocations, r.Config = loaded, snapshot.NewHolder()
	r.expect(reason.NotReady, "/pub", "")
}

func TestTrimmedGroupsAreFetchedAgainWhenTheRulesChange(t *testing.T) {
	r := newReplica(t, shop)
	member := identity.User{Name: "alice", Groups: identity.Groups(strings.Repeat("other,", 300) + "audit,ops")}
	trimmed, whole := r.signIn(shopHost, member, false), r.signIn(shopHost, alice, false)
	r.expect(reason.Allowed, "/admin", trimmed)

	r.config.Set(r.now, snapshottest.Base, exampleCom, strings.Replace(shop, "[ops]", "[audit]", 1))
	r.wait(5 * time.Minute)
	// A script is not interrupted, and its refresh does not hide the change.
	trimmed = r.expect(reason.Allowed, "/", trimmed)
	r.expect(reason.GroupsChanged, "/admin", trimmed)
	if got := r.Check(&Request{Policy: "shop/web", Method: "GET", Authority: shopHost, URI: "/", cookies: trimmed, fetchMode: "navigate"}); got.Reason != reason.GroupsChanged {
		t.Errorf("a page load: %s", got.Reason)
	}
	r.expect(reason.NotAllowed, "/admin", whole)
	r.expect(reason.Allowed, "/admin", r.signIn(shopHost, member, false))

	// One trip settles it for someone who is not a member.
	member.Groups = identity.Groups(strings.Repeat("other,", 300) + "ops")
	r.expect(reason.NotAllowed, "/admin", r.signIn(shopHost, member, false))
}
