package check

import (
	"flag"
	"fmt"
	"strings"
	"testing"
	"time"

	"pgregory.net/rapid"

	"github.com/sealgate/sealgate/authserver/internal/identity"
	"github.com/sealgate/sealgate/authserver/internal/reason"
	"github.com/sealgate/sealgate/authserver/internal/revocation"
	"github.com/sealgate/sealgate/authserver/internal/session"
	"github.com/sealgate/sealgate/authserver/internal/snapshot/snapshottest"
)

// Flags on the command line still win: -rapid.seed=0 picks a new seed.
func init() { _ = flag.Set("rapid.seed", "1") }

// wikiHost is as long as shopHost, so that one takes the other's place in a connection's buffer.
const wikiHost = "wiki.example.com"

var wiki = snapshottest.Policy("wiki", "web", `hosts: [wiki.example.com], rules: [{allow: {authenticated: true}}]`)

func getRoot(host, cookie string) *Request {
	return &Request{ByHost: true, Method: "GET", Authority: host, URI: "/", cookies: cookie}
}

// cachedCookie returns one that has been seen to come from the cache.
func (r *replica) cachedCookie() string {
	r.t.Helper()
	cookie := r.signIn(shopHost, alice, true)
	if first, second := r.Check(getRoot(shopHost, cookie)), r.Check(getRoot(shopHost, cookie)); first.Session == nil || first.Session != second.Session {
		r.t.Fatal("the cookie was opened twice")
	}
	return cookie
}

func withEmergency(mark string) string {
	return strings.Replace(snapshottest.Base, "{name: private}", "{name: private, annotations: {sealgate.io/emergency-rotation: "+mark+"}}", 1)
}

func TestCachedCookieIsJudgedAnew(t *testing.T) {
	for want, happen := range map[reason.Reason]func(*replica){
		reason.Revoked: func(r *replica) {
			r.revoked = []revocation.Entry{{Position: 1, SignIn: identity.SignInID{1}, MinRevision: 1}}
			_ = r.Revocations.CatchUp(t.Context(), r.now)
		},
		reason.UnknownKey: func(r *replica) { r.config.Set(r.now, withEmergency("leak"), exampleCom, shop) },
		reason.Idle:       func(r *replica) { r.now = r.now.Add(4 * time.Hour) },
		reason.Expired:    func(r *replica) { r.now = r.now.Add(12 * time.Hour) },
		reason.NotAllowed: func(r *replica) {
			r.config.Set(r.now, snapshottest.Base, exampleCom, strings.Replace(shop, "authenticated: true", "users: [bob]", 1))
		},
	} {
		r := newReplica(t, shop)
		cookie := r.cachedCookie()
		happen(r)
		r.expect(want, "/", cookie)
	}
}

func TestCachedCookieServesNoOtherHost(t *testing.T) {
	r := newReplica(t, shop, wiki)
	cookie, ask := r.signIn(shopHost, alice, true), r.connect()
	for _, c := range []struct {
		host, policy string
		want         reason.Reason
	}{{shopHost, "shop/web", ""}, {wikiHost, "wiki/web", reason.InvalidCookie}, {shopHost, "shop/web", ""}} {
		got := ask("GET /check/nginx/" + c.policy + " HTTP/1.1\r\nHost: sealgate\r\nX-Original-Method: GET\r\nX-Original-URL: https://" + c.host + "/\r\nCookie: " + cookie + "\r\n\r\n")
		if why := got.header.Get("X-Sealgate-Reason"); why != string(c.want) || (got.status == 200) != (c.want == "") {
			t.Errorf("%s: %d %s, want %s", c.host, got.status, why, c.want)
		}
	}
}

func TestCookiesThatShareASlotStayApart(t *testing.T) {
	r := newReplica(t, shop)
	// Enough that many find their slot taken.
	for i := range 1000 {
		name := fmt.Sprintf("user-%04d", i)
		if got := r.Check(getRoot(shopHost, r.signIn(shopHost, identity.User{Name: name}, true))); got.Identity()[0] != name {
			t.Fatalf("%s was taken for %s", name, got.Identity()[0])
		}
	}
}

func TestCacheChangesNoDecision(t *testing.T) {
	hosts, emergencies := []string{shopHost, wikiHost}, 0
	r := newReplica(t, shop, wiki)
	rapid.Check(t, func(t *rapid.T) {
		r.Cookies, r.revoked = session.NewCache(), nil
		r.Revocations = r.newFeed()
		r.wait(0)
		cookies := []string{r.signIn(shopHost, alice, true), r.signIn(wikiHost, bob, false)}
		for range 12 {
			switch rapid.IntRange(0, 9).Draw(t, "event") {
			case 0:
				cookies = append(cookies, r.signIn(rapid.SampledFrom(hosts).Draw(t, "host"), bob, rapid.Bool().Draw(t, "private")))
			case 1, 2, 3:
				r.now = r.now.Add(rapid.SampledFrom([]time.Duration{time.Minute, 6 * time.Minute, time.Hour, 13 * time.Hour}).Draw(t, "time"))
			case 4, 5:
				r.wait(time.Minute)
			case 8:
				r.revoked = []revocation.Entry{{Position: 1, SignIn: identity.SignInID{1}, MinRevision: 1}}
			case 9:
				emergencies++
				r.config.Set(r.now, withEmergency(fmt.Sprint("leak", emergencies)), exampleCom, shop, wiki)
			}
			for _, cookie := range cookies {
				for _, host := range hosts {
					got := Decide(r.Config.Current(), &r.Memory, getRoot(host, cookie), r.now)
					want := Decide(r.Config.Current(), &Memory{Revocations: r.Revocations}, getRoot(host, cookie), r.now)
					if got.Reason != want.Reason || got.Identity() != want.Identity() || (got.SetCookie == "") != (want.SetCookie == "") {
						t.Fatalf("on %s: %s for %v with the cache, %s for %v without", host, got.Reason, got.Identity(), want.Reason, want.Identity())
					}
				}
			}
		}
	})
}
