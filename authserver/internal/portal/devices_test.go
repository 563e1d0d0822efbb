package portal_test

import (
	"net/http"
	"net/url"
	"strings"
	"testing"
	"time"

	"github.com/sealgate/sealgate/authserver/internal/account"
)

const byEmail = "challenges: [EmailCode]"

func TestOnlyTheVeryFirstSignInIsSilent(t *testing.T) {
	w := newTracked(t, silently)
	owner := w.signedIn("alice", private...)
	w.mail("alice", "new device")
	thief := w.browser()
	thief.challenged("alice", private...)
	thief.open(login + "/account").isForm()
	owner.signOut().signIn(shop+"/", "alice").isApp("alice")

	public := w.browser()
	public.answer(public.challenged("bob"), "code", w.code("bob")).isApp("bob")
	for _, cookie := range public.jar.Cookies(&url.URL{Scheme: "https", Host: "login.example.com"}) {
		if cookie.Name != "__Host-sealgate-portal" {
			t.Errorf("a public computer holds %s", cookie.Name)
		}
	}
	w.browser().challenged("bob", private...)
}

func TestTwoFirstSignInsAtOnceTrustOneDevice(t *testing.T) {
	w := newTracked(t, silently)
	first, second := w.browser(), w.browser()
	offers := []page{first.send(login+"/sign-in", password("alice", private...)), second.send(login+"/sign-in", password("alice", private...))}
	first.followTo("", offers[0]).is(http.StatusOK, "Your apps")
	second.followTo("", offers[1]).isChallenge()
}

func TestNothingIsGrantedUntilTheNewKeyIsShown(t *testing.T) {
	w := newTracked(t, silently)
	b := w.signedIn("alice", private...).signOut()
	b.sendSlowly(login+"/sign-in", password("alice", private...))
	b.send(login+"/sign-in", password("alice", private...))
	b.open(shop + "/").isForm()
	w.pass(time.Hour)
	b.signIn(shop+"/", "alice", private...).isApp("alice")
	if n := w.audited("signed-in"); n != 2 || w.audited("clone-detected") > 0 {
		t.Errorf("%d sign-ins:\n%s", n, &w.log)
	}
}

func TestALostLastReplyCostsOnlyAReload(t *testing.T) {
	b := newTracked(t, silently).browser()
	confirm := b.send(login+"/sign-in", password("alice", private...)).Header().Get("Location")
	b.sendSlowly(confirm, nil)
	if b.open(confirm).is(http.StatusOK, "Your apps"); b.audited("signed-in") != 1 {
		t.Errorf("want one sign-in:\n%s", &b.log)
	}
}

func TestACopiedCookieRaisesTheAlarm(t *testing.T) {
	for _, response := range []string{"LockAccount", "RevokeDevice"} {
		t.Run(response, func(t *testing.T) {
			w := newTracked(t, silently+", onClone: "+response)
			owner := w.signedIn("alice", private...).signOut()
			phone, thief := w.enrolled(w.browser(), "alice"), owner.deviceCopy()
			thief.signIn(shop+"/", "alice", private...).isApp("alice")

			owner.signIn(shop+"/", "alice", private...).is(http.StatusOK, "One moment")
			thief.send(shop+"/", nil).isApp("alice")
			w.pass(5 * time.Second)
			owner.post(login+"/sign-in", password("alice", "password", "guess")).is(http.StatusUnauthorized)
			thief.send(shop+"/", nil).isApp("alice")

			owner.signIn(shop+"/", "alice", private...).is(http.StatusForbidden, "copied")
			w.mail("alice", "copied")
			thief.open(shop + "/").isForm()
			if response == "LockAccount" {
				phone.signIn(shop+"/", "alice").is(http.StatusForbidden, "locked")
				w.admin("alice", account.Unlock)
				phone.signIn(shop+"/", "alice")
			}
			phone.send(shop+"/", nil).isApp("alice")
			thief.challenged("alice", private...)
			owner.challenged("alice", private...)
		})
	}
}

func TestPeopleShareABrowserButNotItsTrust(t *testing.T) {
	w := newTracked(t, silently)
	w.signedIn("bob", private...)
	shared := w.signedIn("alice", private...).signOut()
	w.enrolled(shared, "bob").signOut()
	for _, user := range []string{"alice", "bob"} {
		w.pass(time.Minute)
		shared.signIn(shop+"/", user).isApp(user)
		shared.signOut()
	}
	thief := shared.deviceCopy()
	shared.signIn(shop+"/", "alice").isApp("alice")
	w.pass(time.Minute)
	thief.signIn(shop+"/", "alice").is(http.StatusForbidden, "locked")
	w.mail("bob", "copied")
	shared.challenged("bob")
}

func TestADamagedCookieIsAnUnknownDevice(t *testing.T) {
	w := newTracked(t, silently)
	b, portal := w.signedIn("alice", private...).signOut(), &url.URL{Scheme: "https", Host: "login.example.com"}
	cookie := b.jar.Cookies(portal)[0]
	cookie.Value = strings.ToLower(cookie.Value)
	b.jar.SetCookies(portal, []*http.Cookie{cookie})
	w.enrolled(b, "alice").signOut().signIn(shop+"/", "alice").isApp("alice")
}

func TestObserveRecordsButDoesNotTrust(t *testing.T) {
	w := newTracked(t, "mode: Observe, maxDevices: 2, "+silently)
	w.signedIn("alice", private...)
	w.signedIn("alice", private...)
	owner := w.signedIn("alice", automatic...)
	if seen := strings.Count(owner.open(login+"/account").Body.String(), "Seen, not trusted"); seen != 2 {
		t.Errorf("%d observed devices are kept", seen)
	}
	thief := owner.deviceCopy()
	w.pass(idle)
	owner.open(shop + "/").isApp("alice")
	w.pass(time.Minute)
	thief.post(thief.open(shop+"/").isForm("not trusted").url, password("alice", private...)).isApp("alice")
	if owner.send(shop+"/", nil).isApp("alice"); w.audited("clone-detected") != 1 || len(w.newMail()) > 0 {
		t.Errorf("want a record and no more:\n%s", &w.log)
	}
	armed := w.signedIn("alice", automatic...)
	w.pass(idle)
	owner.open(shop + "/").isForm()
	w.edit(w.manifests(silently)...)
	armed.open(shop + "/").isForm("not trusted")
	armed.challenged("alice", private...)
}

func TestAtTheLimitTheUserReplacesADeviceOrGoesUnremembered(t *testing.T) {
	w := newTracked(t, byEmail+", maxDevices: 1")
	old, bobs := w.enrolled(w.browser(), "alice"), w.enrolled(w.browser(), "bob")
	b := w.browser()
	offer := b.answer(b.challenged("alice", private...), "code", w.code("alice")).is(http.StatusOK, "at the limit")
	for _, notHers := range []string{"", "zz", bobs.open(login + "/account").find(`name="id" value="(\w{16})"`)} {
		b.answer(offer, "remember_device", "yes", "replace", notHers).is(http.StatusBadRequest, "Choose a device")
	}
	b.answer(offer, "remember_device", "no").isApp("alice")
	old.send(shop+"/", nil).isApp("alice")
	w.enrolled(b.signOut(), "alice", "replace", offer.find(`name="replace" value="(\w+)"`))
	old.challenged("alice")
}

func TestTemporaryDevicesEndAndFreeTheirPlace(t *testing.T) {
	w := newTracked(t, byEmail+", maxDevices: 1")
	b := w.enrolled(w.browser(), "alice", "remember_device", "count", "sign_ins", "2", "auto_sign_in", "1")
	w.pass(idle)
	for range 2 {
		b.signIn(shop+"/", "alice", automatic...).isApp("alice")
		b.signOut()
	}
	offer := b.answer(b.challenged("alice", private...), "code", w.code("alice")).lacks("at the limit")
	b.answer(offer, "remember_device", "count", "sign_ins", "0").is(http.StatusBadRequest, "from 1 to 100")
	b.answer(offer, "remember_device", "until", "until", "2029-12-31").is(http.StatusBadRequest, "Choose a last day")
	b.answer(offer, "remember_device", "until", "until", "2030-01-01").isApp("alice")
	for w.now.Day() == 1 {
		b.send(shop+"/known", nil).isApp("alice")
		w.pass(time.Hour)
	}
	b.challenged("alice")
}

func TestAKnownDeviceIsNotThrottledWithStrangers(t *testing.T) {
	w := newTracked(t, "mode: Observe")
	owner := w.signedIn("alice", private...).signOut()
	for _, b := range []*browser{w.browser(), owner} {
		owner.signIn(shop+"/", "alice").isApp("alice")
		owner.signOut()
		for range 5 {
			b.send(login+"/sign-in", password("alice", "password", "guess")).is(http.StatusUnauthorized)
		}
		b.send(login+"/sign-in", password("alice")).is(http.StatusTooManyRequests)
	}
}

func TestAMissingDevicePolicyLetsNobodyNewIn(t *testing.T) {
	w := newTracked(t, silently)
	b, manifests := w.signedIn("alice", private...), w.manifests("")
	w.config.SetBroken(w.now, manifests[:len(manifests)-1]...)
	w.browser().post(login+"/sign-in", password("alice")).is(http.StatusServiceUnavailable, "DevicePolicy")
	b.open(wiki + "/").isApp("alice")
	b.signOut()
}

func TestTheAccountPageChangesOnlyItsOwnAccount(t *testing.T) {
	w := newTracked(t, byEmail)
	laptop := w.enrolled(w.browser(), "alice")
	listed := laptop.open(login + "/account")
	device, signIn := listed.find(`name="id" value="(\w{16})"`), listed.find(`name="id" value="(\w{32})"`)
	phone, bob := w.enrolled(w.browser(), "alice"), w.enrolled(w.browser(), "bob")
	for path, id := range map[string]string{"rename-device": device, "remove-device": device, "end-sign-in": signIn} {
		bob.post(login+"/account/"+path, fields("id", id, "name", "mine")).is(http.StatusBadRequest, "no longer exists")
		w.browser().post(login+"/account/"+path, fields("id", id, "name", "mine")).isForm()
	}
	phone.post(login+"/account/rename-device", fields("id", device, "name", "\x1b[2J")).is(http.StatusBadRequest, "A name needs")
	phone.post(login+"/account/rename-device", fields("id", device, "name", " <b>Work  laptop ")).is(http.StatusOK, "&lt;b&gt;Work laptop")

	phone.post(login+"/account/end-sign-in", fields("id", signIn)).is(http.StatusOK, "saved")
	laptop.signIn(shop+"/", "alice").isApp("alice")
	phone.post(login+"/account/remove-device", fields("id", device)).lacks("Work laptop")
	w.enrolled(laptop, "alice")
	phone.post(login+"/account/end-all-sign-ins", url.Values{}).is(http.StatusOK, "You are signed out")
	laptop.open(shop + "/").isForm()
	bob.send(shop+"/", nil).isApp("bob")
}

func TestNewDevicesDoNotBuyGuessesWithoutEnd(t *testing.T) {
	w := newTracked(t, "mode: Observe")
	for _, want := range []int{401, 401, 401, 401, 429} {
		b := w.signedIn("alice", private...)
		for range 5 {
			b.send(login+"/sign-in", password("alice", "password", "guess")).is(want)
		}
	}
}
