package session

import (
	"net/http"
	"strings"
	"testing"
	"time"

	"github.com/sealgate/sealgate/authserver/internal/cookie"
	"github.com/sealgate/sealgate/authserver/internal/identity"
	"github.com/sealgate/sealgate/authserver/internal/reason"
	"github.com/sealgate/sealgate/authserver/internal/revocation"
	"github.com/sealgate/sealgate/authserver/internal/snapshot/snapshottest"
)

var now = time.Date(2026, 1, 1, 0, 0, 0, 0, time.UTC)

// jars gives each host in example.com its own cookie, and all in example.org one.
func jars(t *testing.T, scheme string) func(host string) Jar {
	config := snapshottest.New(t, now, snapshottest.KeyStores, snapshottest.Users,
		strings.Replace(snapshottest.Realm, "https", scheme, 1)+"  allowInsecureHTTP: true\n",
		snapshottest.Domain("example.com", "allowedNamespaces: [shop]"),
		snapshottest.Domain("example.org", "allowedNamespaces: [shop], cookieScope: Domain"),
		snapshottest.Policy("shop", "web", `hosts: ["*.example.com", "*.example.org"], rules: [{public: true}]`),
	).Current()
	return func(host string) Jar {
		site, _ := config.Site(host)
		return Jar{Config: config, Site: site}
	}
}

func claims(private bool) cookie.Claims {
	return cookie.Claims{SignedInAt: now, ExpiresAt: now.Add(time.Hour), Choices: identity.Choices{Private: private}}
}

func pair(setCookie string) string {
	pair, _, _ := strings.Cut(setCookie, ";")
	return pair
}

func TestAttributes(t *testing.T) {
	secure, plain := jars(t, "https"), jars(t, "http")
	for got, want := range map[string]string{
		secure("a.example.com").Seal(claims(false), now): "__Host-sealgate=; Path=/; HttpOnly; Secure; SameSite=Lax",
		secure("a.example.com").Seal(claims(true), now):  "__Host-sealgate=; Path=/; Max-Age=3601; HttpOnly; Secure; SameSite=Lax",
		secure("a.example.org").Seal(claims(false), now): "__Secure-sealgate=; Path=/; Domain=example.org; HttpOnly; Secure; SameSite=Lax",
		secure("a.example.org").Clear():                  "__Secure-sealgate=; Path=/; Domain=example.org; Max-Age=0; HttpOnly; Secure; SameSite=Lax",
		plain("a.example.com").Seal(claims(false), now):  "sealgate=; Path=/; HttpOnly; SameSite=Lax",
	} {
		if parsed, err := http.ParseSetCookie(got); err != nil || strings.Replace(got, parsed.Value, "", 1) != want {
			t.Errorf("got %s, want %s", got, want)
		}
	}
}

func TestRead(t *testing.T) {
	jar := jars(t, "https")
	own, shared := pair(jar("a.example.com").Seal(claims(false), now)), pair(jar("a.example.org").Seal(claims(false), now))
	private := claims(true)
	private.SealedAt = now
	wrongStore := cookie.Seal(jar("a.example.com").Config.KeyStore(false).Current(now), jar("a.example.com").Site.Scope, &private)
	for _, c := range []struct {
		about, host, header string
		want                reason.Reason
	}{
		{"among the app's cookies", "a.example.com", `json={"a": "b"};` + own + "; flag", reason.Allowed},
		{"after a planted one", "a.example.org", "__Secure-sealgate=x; " + shared, reason.Allowed},
		{"shared with a sibling", "b.example.org", shared, reason.Allowed},
		{"on a sibling", "b.example.com", own, reason.InvalidCookie},
		{"shared, in another domain", "a.example.com", strings.Replace(shared, "__Secure-", "__Host-", 1), reason.InvalidCookie},
		{"without its prefix", "a.example.com", strings.TrimPrefix(own, "__Host-"), reason.NoCookie},
		{"under a name that a sibling may set", "a.example.com", "\u2000" + own + "; \u00a0" + own, reason.NoCookie},
		{"private, under the public store's key", "a.example.com", "__Host-sealgate=" + wrongStore, reason.UnknownKey},
	} {
		if session, _, got := jar(c.host).Read(c.header, revocation.NewFeed(nil), now); got != c.want || (session != nil) != (got == reason.Allowed) {
			t.Errorf("%s: got %s and %v, want %s", c.about, got, session, c.want)
		}
	}
}
