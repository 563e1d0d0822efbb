package portal_test

import (
	"encoding/json"
	"html"
	"net/http"
	"net/http/httptest"
	"net/url"
	"regexp"
	"strings"
	"testing"
	"time"

	"github.com/sealgate/sealgate/authserver/internal/account"
	"github.com/sealgate/sealgate/authserver/internal/identity"
	"github.com/sealgate/sealgate/authserver/internal/snapshot/snapshottest"
	"github.com/sealgate/sealgate/authserver/mailsink"
)

const (
	silently = "enrollFirstSilently: true"
	// idle outlasts a private computer's sign-in.
	idle = 5 * time.Hour
)

var (
	private   = []string{"computer", "private"}
	automatic = []string{"computer", "private", "auto_sign_in", "1"}
)

const trackedUsers = `
apiVersion: v1
kind: Secret
metadata: {name: users}
stringData:
  hook: a key of sixteen bytes or more
  users.yaml: |
    - {username: alice, passwordHash: "` + snapshottest.PasswordHash + `", email: alice@example.com, phone: "+15555550123"}
    - {username: bob, passwordHash: "` + snapshottest.PasswordHash + `", email: bob@example.com}
    - {username: carol, passwordHash: "` + snapshottest.PasswordHash + `"}
`

var guardedApps = snapshottest.Policy("apps", "web", `hosts: [shop.example.com, "*.example.org"], rules: [
  {paths: [{prefix: /private}], allow: {authenticated: true}, require: {privateComputer: true}},
  {paths: [{prefix: /known}], allow: {authenticated: true}, require: {knownDevice: true}},
  {paths: [{prefix: /pay}], allow: {users: [alice, carol]}, require: {secondFactorWithin: 5m}},
  {paths: [{prefix: /edit}], methods: [POST], allow: {authenticated: true}, require: {secondFactorWithin: 5m}},
  {allow: {authenticated: true}}]`)

// tracked is a world with a DevicePolicy, a real mail server and an SMS webhook.
type tracked struct {
	*world
	sink  *mailsink.Server
	realm string
	inbox chan mailsink.Message
}

func newTracked(t *testing.T, recognition string) *tracked {
	w := &tracked{world: newWorld(t), inbox: make(chan mailsink.Message, 100)}
	var err error
	w.sink, err = mailsink.Start(mailsink.Options{}, func(m mailsink.Message) { w.inbox <- m })
	w.must(err)
	t.Cleanup(w.sink.Close)
	hook := httptest.NewServer(http.HandlerFunc(func(_ http.ResponseWriter, r *http.Request) {
		var text struct{ To, Text string }
		_ = json.NewDecoder(r.Body).Decode(&text)
		w.inbox <- mailsink.Message{To: text.To, Body: text.Text}
	}))
	t.Cleanup(hook.Close)
	w.realm = snapshottest.Realm + "  devicePolicy: default\n  maxSessionAge: 100h\n  notifiers:\n" +
		"    smtp: {address: '" + w.sink.Address + "', from: sealgate@example.com, tls: None}\n" +
		"    sms: {url: '" + hook.URL + "', signingSecretRef: {name: users, key: hook}}\n"
	w.edit(w.manifests(recognition)...)
	return w
}

// manifests takes pairs of old and new text after the recognition's fields.
func (w *tracked) manifests(recognition string, replace ...string) []string {
	all := []string{snapshottest.KeyStores, trackedUsers, w.realm, comDomain, orgDomain, guardedApps,
		snapshottest.DevicePolicy("recognition: {" + recognition + "}, autoSignIn: {allowed: true, maxAge: 48h}")}
	for i := range all {
		all[i] = strings.NewReplacer(replace...).Replace(all[i])
	}
	return all
}

// mail returns the last message since the previous call that is to an address and contains a text.
func (w *tracked) mail(to, text string) (body string) {
	w.t.Helper()
	all := w.newMail()
	for _, m := range all {
		if strings.HasPrefix(m.To, to) && strings.Contains(m.Subject+m.Body, text) {
			body = m.Body
		}
	}
	if body == "" {
		w.t.Fatalf("no message to %s with %q in %+v", to, text, all)
	}
	return body
}

func (w *tracked) newMail() (all []mailsink.Message) {
	w.must(w.Admission.Outbox.Flush(w.t.Context(), w.Config.Current().Realm))
	for len(w.inbox) > 0 {
		all = append(all, <-w.inbox)
	}
	return all
}

func (w *tracked) code(to string) string {
	w.t.Helper()
	return regexp.MustCompile(`\b\d{6}\b`).FindString(w.mail(to, "sign-in code"))
}

// challenged gives the password in a browser that must then be challenged.
func (b *browser) challenged(user string, more ...string) page {
	b.t.Helper()
	return b.signIn(shop+"/", user, more...).isChallenge()
}

func (p page) isChallenge(texts ...string) page {
	p.t.Helper()
	return p.is(http.StatusOK, append(texts, `name="code"`)...)
}

func (p page) isApp(user string) page {
	p.t.Helper()
	return p.is(http.StatusOK, "app: "+user)
}

func (p page) find(pattern string) string {
	p.t.Helper()
	match := regexp.MustCompile(pattern).FindStringSubmatch(p.Body.String())
	if match == nil {
		p.t.Fatalf("%s lacks %s:\n%s", p.url, pattern, p.Body)
	}
	return html.UnescapeString(match[1])
}

func (b *browser) answer(p page, namesAndValues ...string) page {
	return b.post(p.url, fields(namesAndValues...))
}

// enrolled returns a private computer that has passed a challenge and answered the offer.
func (w *tracked) enrolled(b *browser, user string, offer ...string) *browser {
	w.t.Helper()
	p := b.answer(b.challenged(user, private...), "code", w.code(user)).is(http.StatusOK, "Remember this device?")
	b.answer(p, append([]string{"remember_device", "yes"}, offer...)...).isApp(user)
	return b
}

func (b *browser) signOut() *browser {
	b.t.Helper()
	b.post(login+"/sign-out", url.Values{}).is(http.StatusOK, "You are signed out")
	return b
}

// deviceCopy returns another browser with only b's device cookie.
func (b *browser) deviceCopy() *browser {
	thief, portal := b.browser(), &url.URL{Scheme: "https", Host: "login.example.com"}
	for _, cookie := range b.jar.Cookies(portal) {
		if strings.Contains(cookie.Name, "device") {
			thief.jar.SetCookies(portal, []*http.Cookie{cookie})
		}
	}
	return thief
}

func (w *world) admin(user string, edit account.Edit) {
	w.t.Helper()
	w.must(account.Service{Store: w.Store, Audit: w.Admission.Audit, Now: w.Now}.Apply(w.t.Context(), identity.Key{Source: "local", Subject: user}, edit))
	w.pass(0)
}

func (w *world) audited(event string) int { return strings.Count(w.log.String(), "event="+event+" ") }
