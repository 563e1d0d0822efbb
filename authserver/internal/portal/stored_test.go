package portal_test

import (
	"bytes"
	"encoding/json"
	"flag"
	"fmt"
	"net/http"
	"net/url"
	"os"
	"path/filepath"
	"strings"
	"testing"
	"time"

	"github.com/pquerna/otp/totp"

	"github.com/sealgate/sealgate/authserver/internal/account"
	"github.com/sealgate/sealgate/authserver/internal/audit"
	"github.com/sealgate/sealgate/authserver/internal/factor"
	"github.com/sealgate/sealgate/authserver/internal/snapshot/snapshottest"
	"github.com/sealgate/sealgate/authserver/internal/store/storetest"
	"github.com/sealgate/sealgate/internal/compiled"
	"github.com/sealgate/sealgate/internal/keyring"
	"github.com/sealgate/sealgate/internal/surface"
)

var record = flag.Bool("record", false, "write the fixtures of a new schema")

// kept is what users hold beside a database.
type kept struct {
	// Cookies are Cookie headers, by browser and then by site.
	Cookies map[string]map[string]string `json:"cookies"`
	// TicketURL is alice's way back to the legacy app, with her password in a parcel.
	TicketURL    string `json:"ticketURL"`
	TOTPSecret   string `json:"totpSecret"`
	RecoveryCode string `json:"recoveryCode"`
	MailedCode   string `json:"mailedCode"`
	AdminCode    string `json:"adminCode"`
	// ProviderURL is where the provider sends back a browser that has set out.
	ProviderURL string `json:"providerURL"`
}

func dumpOf(schema string) string { return "../store/testdata/schema" + schema + ".sql" }

// Each pair of fixtures is a database and its users' cookies, as one release left
// them. So this fails if a label, a digest or an encoding changes.
func TestWhatWasStoredStillWorks(t *testing.T) {
	t.Run("now", func(t *testing.T) {
		w := newStoringWorld(t)
		held := w.leaveState()
		schema, dump := storetest.Dump(t, w.Store)
		w.pickUp(dump, held)
		if *record {
			text, err := json.MarshalIndent(held, "", " ")
			w.must(err)
			w.create(dumpOf(fmt.Sprint(schema)), dump)
			w.create(fmt.Sprintf("testdata/schema%d.json", schema), string(text)+"\n")
		}
	})
	files, _ := filepath.Glob("testdata/schema*.json")
	if len(files) == 0 && !*record {
		t.Fatal("there are no fixtures")
	}
	for _, file := range files {
		schema := strings.TrimSuffix(strings.TrimPrefix(filepath.Base(file), "schema"), ".json")
		t.Run("schema "+schema, func(t *testing.T) {
			w := newStoringWorld(t)
			var held kept
			w.must(json.Unmarshal(w.read(file), &held))
			w.pickUp(string(w.read(dumpOf(schema))), held)
		})
	}
}

func newStoringWorld(t *testing.T) federated {
	w := newFederated(t, silently)
	w.federate(silently, legacyApp, "  devicePolicy: default\n", "  devicePolicy: default\n"+allowBasic)
	w.config.Apply(compiled.Change{Put: []compiled.Object{&compiled.RealmKey{ID: keyring.ID{1}, Secret: bytes.Repeat([]byte{1}, 32)}}})
	return w
}

// leaveState puts a row in every table, and stops several users half-way.
func (w federated) leaveState() (held kept) {
	alice := w.signedIn("alice", automatic...)
	setUp := alice.open(login + "/account/authenticator")
	held.TOTPSecret = setUp.find(`id="secret">(\w+)`)
	held.RecoveryCode = alice.answer(setUp, "state", setUp.find(`name="state" value="([^"]+)"`), "code", w.totpCode(held.TOTPSecret)).find(`<code>([-\w]+)`)
	held.TicketURL = alice.followTo(surface.CallbackPath, alice.send(legacy+"/", nil)).url

	signedOut := w.signedIn("bob", private...)
	copied := signedOut.copied(login)
	signedOut.signOut()
	bob := w.browser()
	bob.challenged("bob")
	held.MailedCode = w.code("bob")

	var code *factor.AdminCode
	held.AdminCode, code = factor.NewAdminCode(w.now.Add(time.Hour))
	w.admin("carol", account.IssueCode(code))
	for range 5 {
		w.browser().send(login+"/sign-in", fields("username", "nobody", "password", "wrong")).is(http.StatusUnauthorized)
	}
	w.must(w.Store.QueueAudit(w.t.Context(), []audit.Entry{{Event: audit.AccountUnlocked, User: "carol", ByAdmin: true}}, w.now))

	dana, home := w.through("1&session=session", private...)
	home.isApp("dana")
	away := w.browser()
	held.ProviderURL = away.leave(shop + "/orders")

	held.Cookies = map[string]map[string]string{}
	for name, b := range map[string]*browser{"alice": alice, "bob": bob, "signed out": copied, "dana": dana, "away": away} {
		held.Cookies[name] = map[string]string{login: b.cookiesOf(login)}
	}
	held.Cookies["alice"][legacy] = alice.cookiesOf(legacy)
	return held
}

// pickUp starts a server on the dump, where everyone carries on.
func (w federated) pickUp(dump string, held kept) {
	w.start(storetest.Load(w.t, dump))
	restored := func(name string) *browser {
		b := w.browser()
		for site, header := range held.Cookies[name] {
			place, _ := url.Parse(site + "/")
			cookies, err := http.ParseCookie(header)
			w.must(err)
			b.jar.SetCookies(place, cookies)
		}
		return b
	}
	restored("alice").copied(legacy).open(held.TicketURL).gave("alice", snapshottest.Password)
	restored("alice").open(legacy+"/").gave("alice", snapshottest.Password)
	restored("signed out").open(shop + "/").isForm("has ended")
	restored("bob").post(login+"/continue", fields("code", held.MailedCode)).is(http.StatusOK, "bob", "Sign out")
	w.browser().send(login+"/sign-in", password("nobody")).is(http.StatusTooManyRequests)
	if back := restored("away").open(held.ProviderURL+"unknown").is(http.StatusUnauthorized, "cancelled or refused"); !strings.Contains(back.Body.String(), "orders") {
		w.t.Error("the trip to the provider lost its destination")
	}

	w.issued, w.tokens["refresh-token-1"] = 1, true
	w.must(w.ask())
	if w.tokens["refresh-token-1"] {
		w.t.Error("the provider was not given the stored refresh token")
	}
	restored("dana").open(shop + "/").isApp("dana")

	restored("alice").deviceCopy().open(shop + "/").isApp("alice")
	for _, c := range [][2]string{{"alice", w.totpCode(held.TOTPSecret)}, {"alice", held.RecoveryCode}, {"carol", held.AdminCode}} {
		b := w.browser()
		b.answer(b.challenged(c[0]), "code", c[1]).isApp(c[0])
	}
}

func (w *world) totpCode(secret string) string {
	code, err := totp.GenerateCode(secret, w.now)
	w.must(err)
	return code
}

func (b *browser) cookiesOf(site string) string {
	place, _ := url.Parse(site + "/")
	r := http.Request{Header: http.Header{}}
	for _, cookie := range b.jar.Cookies(place) {
		r.AddCookie(cookie)
	}
	return r.Header.Get("Cookie")
}

func (w *world) read(path string) []byte {
	text, err := os.ReadFile(path)
	w.must(err)
	return text
}

// create never replaces a fixture.
func (w *world) create(path, text string) {
	if _, err := os.Stat(path); err == nil {
		w.t.Fatalf("%s exists, and must not change", path)
	}
	w.must(os.WriteFile(path, []byte(text), 0o644))
}
