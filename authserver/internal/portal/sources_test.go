package portal_test

import (
	"context"
	"errors"
	"fmt"
	"net/http"
	"net/url"
	"slices"
	"strings"
	"sync"
	"testing"
	"time"

	"github.com/sealgate/sealgate/authserver/internal/account"
	"github.com/sealgate/sealgate/authserver/internal/identity"
	"github.com/sealgate/sealgate/internal/upstream"
)

const (
	callback  = login + "/sources/corp/callback"
	localOnly = "identitySources: [{name: local, users: {secretRef: {name: users, key: users.yaml}}}"
)

// provider stands in for a protocol, which has tests of its own. Like a strict
// one, it withdraws a grant whose refresh token is used twice.
type provider struct {
	mu       sync.Mutex
	users    map[string]upstream.User
	flows    map[string]upstream.Flow
	tokens   map[string]bool
	failure  error
	issued   int
	rechecks int
}

func (p *provider) Probe(context.Context) error { return p.failure }

func (p *provider) grant(subject string) (upstream.User, error) {
	user, exists := p.users[subject]
	if !exists {
		return user, upstream.ErrRefused
	}
	p.issued++
	user.Subject, user.Grant = subject, fmt.Append(nil, "refresh-token-", p.issued)
	p.tokens[string(user.Grant)] = true
	return user, nil
}

func (p *provider) AuthURL(_ context.Context, flow upstream.Flow) (string, error) {
	p.flows[flow.State] = flow
	return "https://id.test/?state=" + flow.State, p.failure
}

func (p *provider) Exchange(_ context.Context, flow upstream.Flow, query url.Values) (upstream.User, error) {
	if p.failure != nil {
		return upstream.User{}, p.failure
	} else if p.flows[flow.State] != flow {
		return upstream.User{}, upstream.ErrRefused
	}
	user, err := p.grant(query.Get("code"))
	user.Session = query.Get("session")
	return user, err
}

func (p *provider) Recheck(_ context.Context, last upstream.User) (upstream.User, error) {
	p.mu.Lock()
	defer p.mu.Unlock()
	if p.rechecks++; p.failure != nil {
		return upstream.User{}, p.failure
	} else if !p.tokens[string(last.Grant)] {
		return upstream.User{}, upstream.ErrRefused
	}
	delete(p.tokens, string(last.Grant))
	return p.grant(last.Subject)
}

func (*provider) SignOutURL(context.Context, upstream.User, string) (string, error) {
	return "https://id.test/sign-out", nil
}

func (*provider) VerifyLogout(_ context.Context, token string) (upstream.Logout, error) {
	parts := strings.Split(token, "/")
	if len(parts) != 3 {
		return upstream.Logout{}, upstream.ErrRefused
	}
	return upstream.Logout{ID: parts[0], Subject: parts[1], Session: parts[2], ValidUntil: time.Date(2031, 1, 1, 0, 0, 0, 0, time.UTC)}, nil
}

type federated struct {
	*tracked
	*provider
}

func newFederated(t *testing.T, recognition string) federated {
	w := federated{newTracked(t, recognition), &provider{flows: map[string]upstream.Flow{}, tokens: map[string]bool{}, users: map[string]upstream.User{
		"1": {Name: "dana", Email: "dana@example.com", Groups: []string{"staff", "a,b", "lab:ops"}},
	}}}
	w.federate(recognition, "")
	return w
}

// federate puts the sources in force, with a further manifest, and pairs of old and new text.
func (w federated) federate(recognition, manifest string, replace ...string) {
	oidc := `oidc: {issuer: "https://id.test", clientID: sealgate, clientSecretRef: {name: users, key: hook}}`
	replace = append(replace, localOnly, localOnly+", {name: corp, displayName: Corp ID, "+oidc+"}, {name: lab, prefix: 'lab:', "+oidc+"}")
	w.edit(append(w.manifests(recognition, replace...), manifest)...)
	for _, name := range []string{"corp", "lab"} {
		w.Config.Current().Realm.Source(name).Upstream = w.provider
	}
}

// leave presses the source's button, and returns the URL to come back to, less its code.
func (b *browser) leave(target string, more ...string) string {
	b.t.Helper()
	form := b.open(target).isForm("Sign in with <bdi>Corp ID")
	away, _ := url.Parse(b.send(form.url, fields(append([]string{"source", "corp", "username", "", "password", ""}, more...)...)).Header().Get("Location"))
	return callback + "?state=" + away.Query().Get("state") + "&code="
}

func (w federated) through(codeAndMore string, more ...string) (*browser, page) {
	b := w.browser()
	return b, b.open(b.leave(shop+"/", more...) + codeAndMore)
}

func (w federated) ask() error {
	w.pass(time.Minute)
	config := w.Config.Current()
	defer w.pass(0)
	return w.SignIns.AskSource(w.t.Context(), config, config.Realm.Source("corp"), time.Minute)
}

func TestAStateWorksOnlyInItsBrowserAndAtItsSource(t *testing.T) {
	w := newFederated(t, "mode: Observe")
	owner, victim := w.browser(), w.browser()
	first, second := owner.leave(shop+"/a?x=%26&y", "fragment", "#/orders/7"), owner.leave(wiki+"/b")
	victim.leave(shop + "/")
	victim.open(first + "1").isForm()
	w.browser().open(first + "1").isForm()
	owner.open(callback + "?state=made-up&code=1").is(http.StatusBadRequest)
	owner.open(strings.Replace(first, "corp", "lab", 1) + "1").is(http.StatusBadRequest)
	owner.open(first+"nobody").is(http.StatusUnauthorized, "cancelled or refused")

	owner.open(second+"1").at(wiki+"/b").is(http.StatusOK, "app: dana [staff]")
	owner.followTo("#", owner.send(first+"1", nil)).at(shop + "/a?x=%26&y#/orders/7")
	late := victim.leave(wiki + "/late")
	w.pass(12 * time.Hour)
	victim.open(late + "1").isForm(url.QueryEscape(wiki + "/late"))
}

func TestNoUserOfASourcePassesForAnother(t *testing.T) {
	w := newFederated(t, "mode: Observe")
	dana, _ := w.through("1")
	for _, name := range []string{"alice", "ALICE", "Dana", "lab:erin", "a,b", "-", ""} {
		w.users["2"] = upstream.User{Name: name}
		b, p := w.through("2")
		p.is(http.StatusForbidden, "cannot be used here")
		b.open(shop + "/").isForm()
	}
	w.users["2"] = upstream.User{Name: "erin"}
	renamed, _ := w.through("2")
	w.users["2"] = upstream.User{Name: "dana"}
	w.must(w.ask())
	renamed.open(shop + "/").isForm()
	dana.send(shop+"/", nil).isApp("dana")

	w.must(account.Service{Store: w.Store, Audit: w.Admission.Audit, Now: w.Now}.Apply(t.Context(), identity.Key{Source: "corp", Subject: "1"}, account.Forget))
	_, p := w.through("2")
	p.isApp("dana")
}

func TestARefusalEndsASignInAndAnOutageDoesNot(t *testing.T) {
	w := newFederated(t, "mode: Observe")
	b, _ := w.through("1")
	w.users["1"] = upstream.User{Name: "dana", Groups: []string{"ops"}}
	w.must(w.ask())
	b.open(shop+"/").is(http.StatusOK, "app: dana [ops]")

	w.failure = errors.New("connection refused")
	if w.ask() == nil {
		t.Error("an outage is not reported")
	}
	b.open(wiki + "/").isApp("dana")
	w.signedIn("alice")
	other := w.browser()
	other.post(other.open(shop+"/").url, fields("source", "corp")).is(http.StatusServiceUnavailable, "Corp ID is not answering", "Try again").lacks("connection refused")

	w.failure = nil
	delete(w.users, "1")
	w.must(w.ask())
	b.open(shop + "/").isForm()
}

func TestAReplacedRealmKeyEndsSignInsThatCannotBeRevalidated(t *testing.T) {
	w := newFederated(t, "mode: Observe")
	b, _ := w.through("1")
	key := *w.Config.Current().RealmKey

	w.Config.Current().RealmKey = nil
	if w.ask() == nil {
		t.Error("a missing key is not reported")
	}
	b.send(shop+"/", nil).isApp("dana")

	key.ID[0]++
	w.Config.Current().RealmKey = &key
	w.must(w.ask())
	b.open(shop + "/").isForm()
}

func TestOneReplicaAtATimeSpendsARefreshToken(t *testing.T) {
	w := newFederated(t, "mode: Observe")
	b, _ := w.through("1")
	w.pass(time.Minute)
	config := w.Config.Current()
	var replicas sync.WaitGroup
	for range 20 {
		replicas.Go(func() { _ = w.SignIns.AskSource(t.Context(), config, config.Realm.Source("corp"), time.Minute) })
	}
	replicas.Wait()
	w.must(w.ask())
	if b.open(wiki + "/").isApp("dana"); w.rechecks != 2 || strings.Contains(w.log.String(), "refresh-token") {
		t.Errorf("%d rechecks:\n%s", w.rechecks, &w.log)
	}
}

func TestBackChannelLogoutEndsOnlyWhatItNamesAndWorksOnce(t *testing.T) {
	w := newFederated(t, "mode: Observe")
	laptop, _ := w.through("1&session=a", automatic...)
	phone, _ := w.through("1&session=b")
	logout := func(source, token string) page {
		return w.browser().send(login+"/sources/"+source+"/logout", fields("logout_token", token))
	}
	logout("corp", "forged").is(http.StatusBadRequest)
	logout("lab", "j1/1/").is(http.StatusOK)
	laptop.open(wiki + "/").isApp("dana")

	logout("corp", "j1//a").is(http.StatusOK)
	laptop.open(shop + "/").isForm()
	laptop.open(wiki + "/").isForm()
	phone.send(shop+"/", nil).isApp("dana")
	logout("corp", "j2/1/").is(http.StatusOK)
	phone.open(shop + "/").isForm()

	again, _ := w.through("1")
	logout("corp", "j2/1/").is(http.StatusBadRequest)
	again.send(shop+"/", nil).isApp("dana")
	again.followTo("id.test", again.send(shop+"/.sealgate/logout", url.Values{})).at("https://id.test/sign-out")
	again.open(login+"/sign-out").is(http.StatusOK, "You are signed out")
}

func TestDevicesAndAutomaticSignInWorkWithASource(t *testing.T) {
	w := newFederated(t, silently)
	b, p := w.through("1", automatic...)
	p.isApp("dana")
	thief, p := w.through("1")
	thief.answer(p.isChallenge(), "code", w.code("dana")).isApp("dana")

	w.pass(idle)
	w.failure = errors.New("down")
	b.open(shop + "/").isForm("did not confirm")
	w.failure = nil
	b.open(shop + "/known").isApp("dana")
	w.pass(idle)
	delete(w.users, "1")
	b.open(shop + "/").isForm("has changed")
}

// presume edits the profile that an admin makes for a name that has never signed in.
func (w federated) presume(name string, edit account.Edit) {
	accounts := account.Service{Store: w.Store, Audit: w.Admission.Audit, Now: w.Now}
	w.must(accounts.Apply(w.t.Context(), identity.Key{Source: "corp", Subject: name}, func(c *account.Change) error {
		c.Profile.Presumed = true
		return edit(c)
	}))
}

func (w federated) subjectsNamed(name string) (subjects []string) {
	found, err := w.Store.Profiles(w.t.Context(), name, name)
	w.must(err)
	for _, p := range found {
		subjects = append(subjects, p.Subject)
	}
	return subjects
}

func TestALockOnANameAppliesAtItsFirstSignIn(t *testing.T) {
	w := newFederated(t, "mode: Observe")
	w.presume("dana", account.Lock)
	w.presume("dana", account.Forget)
	_, p := w.through("1")
	p.is(http.StatusForbidden, "locked")
}

func TestALockOnANameAppliesToAUserWhoWasKnownByAnother(t *testing.T) {
	for name, learnOfIt := range map[string]func(federated){
		"at a sign-in":    func(w federated) { w.through("1") },
		"by revalidation": func(w federated) { w.must(w.ask()) },
	} {
		t.Run(name, func(t *testing.T) {
			w := newFederated(t, "mode: Observe")
			earlier, _ := w.through("1")
			w.users["1"] = upstream.User{Name: "dee"}
			w.presume("dee", account.Lock)
			learnOfIt(w)
			w.pass(0)
			earlier.open(shop + "/").isForm()
			_, p := w.through("1")
			p.is(http.StatusForbidden, "locked")
			if subjects := w.subjectsNamed("dee"); !slices.Equal(subjects, []string{"1"}) {
				t.Errorf("to unlock dee, an admin finds the subjects %q", subjects)
			}
		})
	}
}

func TestAdminsFindARenamedUserByTheNameThatAppsSee(t *testing.T) {
	w := newFederated(t, "mode: Observe")
	b, _ := w.through("1")
	w.users["1"] = upstream.User{Name: "dee"}
	w.must(w.ask())
	b.open(shop + "/").isApp("dee")
	if subjects := w.subjectsNamed("dee"); !slices.Equal(subjects, []string{"1"}) {
		t.Errorf("an admin finds the subjects %q", subjects)
	}
}

func TestAProvidersOwnSessionIsNotARecentSignIn(t *testing.T) {
	w := newFederated(t, silently)
	b, _ := w.through("1", private...)
	again := b.open(login + "/account/authenticator").is(http.StatusForbidden).find(`primary" href="([^"]+)"`)
	b.open(b.leave(again, private...) + "1").at(login + "/account")
	b.open(login + "/account/authenticator").is(http.StatusOK)
}

// downDirectory takes passwords, and never answers.
type downDirectory struct{ upstream.Source }

func (downDirectory) Authenticate(context.Context, string, string) (upstream.User, error) {
	return upstream.User{}, errors.New("connection refused")
}

func TestOnlyAGuessThatSomeSourceJudgedIsCounted(t *testing.T) {
	w := newFederated(t, "mode: Observe")
	w.Config.Current().Realm.Source("lab").Upstream = downDirectory{}
	for user, sixth := range map[string]int{"erin": http.StatusServiceUnavailable, "alice": http.StatusTooManyRequests} {
		for range 5 {
			w.browser().send(login+"/sign-in", password(user, "password", "guess")).is(http.StatusServiceUnavailable)
		}
		w.browser().send(login+"/sign-in", password(user, "password", "guess")).is(sixth)
	}
}
