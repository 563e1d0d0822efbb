package portal_test

import (
	"fmt"
	"math/rand/v2"
	"net/http"
	"net/url"
	"testing"
	"time"

	"github.com/sealgate/sealgate/authserver/internal/account"
	"github.com/sealgate/sealgate/internal/surface"
)

func TestWhatStopsAutomaticSignIn(t *testing.T) {
	for name, c := range map[string]struct {
		stop func(*tracked, *browser)
		says string
	}{
		"the admin's switch": {func(w *tracked, _ *browser) { w.edit(w.manifests("", "allowed: true", "allowed: false")...) }, "turned that off"},
		"a new password":     {func(w *tracked, _ *browser) { w.edit(w.manifests("", "$2b$04$abc", "$2b$04$xyz")...) }, "has changed"},
		"a disabled account": {func(w *tracked, _ *browser) {
			w.edit(w.manifests("", "{username: alice", "{disabled: true, username: alice")...)
		}, "has changed"},
		"its age":     {func(w *tracked, _ *browser) { w.pass(48*time.Hour - 2*idle) }, "for a long time"},
		"a lock":      {func(w *tracked, _ *browser) { w.admin("alice", account.Lock); w.admin("alice", account.Unlock) }, ""},
		"an admin":    {func(w *tracked, _ *browser) { w.pass(idle); w.admin("alice", account.EndAllSignIns) }, ""},
		"signing out": {func(_ *tracked, b *browser) { b.post(shop+surface.LogoutPath, url.Values{}) }, ""},
		"signing out with only the device cookie": {func(_ *tracked, b *browser) {
			b.jar = b.deviceCopy().jar
			b.open(login+"/sign-out").is(http.StatusOK, "Sign out?", "alice")
			b.signOut()
		}, ""},
		"the account page":   {func(_ *tracked, b *browser) { b.post(login+"/account/choose-automatic", url.Values{}) }, ""},
		"an unticked box":    {func(_ *tracked, b *browser) { b.post(login+"/sign-in", password("alice", private...)) }, ""},
		"choosing public":    {func(_ *tracked, b *browser) { b.post(login+"/sign-in", password("alice", "auto_sign_in", "1")) }, ""},
		"another user there": {func(_ *tracked, b *browser) { b.post(login+"/sign-in", password("bob", private...)) }, ""},
	} {
		t.Run(name, func(t *testing.T) {
			w := newTracked(t, silently)
			b := w.signedIn("alice", automatic...)
			w.pass(idle)
			b.open(shop + "/known").isApp("alice")
			c.stop(w, b)
			w.pass(idle)
			b.open(shop + "/").isForm(c.says)
		})
	}
}

func TestACopyUsedAutomaticallyRaisesTheAlarm(t *testing.T) {
	w := newTracked(t, silently)
	owner := w.signedIn("alice", automatic...)
	thief := owner.deviceCopy()
	thief.open(shop + "/").isApp("alice")
	w.pass(idle)
	owner.open(shop+"/").is(http.StatusForbidden, "copied", "locked")
	thief.open(shop + "/").isForm()
}

func TestTwentyTabsMakeOneSignIn(t *testing.T) {
	w := newTracked(t, silently)
	b := w.signedIn("alice", automatic...)
	w.Sleep = func(time.Duration) {}
	for seed := range uint64(5) {
		w.pass(idle)
		before, random := w.audited("signed-in"), rand.New(rand.NewPCG(seed, 0))
		var replies []func() page
		for i := range 20 {
			replies = append(replies, b.sendSlowly(fmt.Sprintf("https://app%d.example.org/", i), nil))
		}
		for len(replies) > 0 {
			i := random.IntN(len(replies))
			p := replies[i]()
			switch next := p.Header().Get("Location"); {
			case next != "":
				replies[i] = b.sendSlowly(next, nil)
			case p.Header().Get("Content-Security-Policy") != "":
				replies[i] = b.sendSlowly(p.find(`content="0;url=([^"]+)"`), nil)
			default:
				p.isApp("alice")
				replies = append(replies[:i], replies[i+1:]...)
			}
		}
		if made := w.audited("signed-in") - before; made != 1 || w.audited("clone-detected") > 0 {
			t.Fatalf("seed %d: %d sign-ins:\n%s", seed, made, &w.log)
		}
	}
}

func TestTheChoiceFollowsTheUserButArmsNothingByItself(t *testing.T) {
	w := newTracked(t, byEmail)
	laptop, phone := w.enrolled(w.browser(), "alice"), w.enrolled(w.browser(), "alice")
	laptop.post(login+"/account/choose-automatic", fields("auto_sign_in", "1")).is(http.StatusOK, "On for this device")
	w.pass(idle)
	laptop.open(shop + "/").isApp("alice")
	phone.open(shop + "/").isForm(`name="auto_sign_in" value="1" checked`)
	tablet := w.browser()
	tablet.answer(tablet.challenged("alice", private...), "code", w.code("alice")).is(http.StatusOK, `name="auto_sign_in" value="1" checked`)
}

func TestOnlyAPrivateComputerRemembersTheName(t *testing.T) {
	b := newTracked(t, silently).signedIn("alice", "computer", "private", "remember_username", "1")
	b.signOut().open(shop + "/").isForm(`value="alice"`)
	b.signIn(shop+"/", "alice", "remember_username", "1")
	b.signOut().open(shop + "/").isForm().lacks("alice")
	b.signIn(shop+"/", "alice", private...)
	b.post(login+"/account/choose-automatic", fields("remember_username", "1"))
	b.signOut().open(shop + "/").isForm(`value="alice"`)
}

func TestAWaitingTabLearnsOfASignInWithoutKeepingItAlive(t *testing.T) {
	w := newTracked(t, byEmail)
	b := w.browser()
	mark := b.open(wiki + "/").find(`data-mark="([^"]*)"`)
	if p := b.challenged("alice"); b.send(login+"/status", nil).Body.String() != mark {
		t.Error("a password alone moves other tabs on")
	} else if b.answer(p, "code", w.code("alice")); b.send(login+"/status", nil).Body.String() == mark {
		t.Error("a sign-in does not")
	}
	for range 3 {
		b.send(login+"/status", nil)
		w.pass(5 * time.Minute)
	}
	b.open(shop + "/").isForm("away")
}
