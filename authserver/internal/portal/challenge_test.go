package portal_test

import (
	"net/http"
	"net/url"
	"regexp"
	"strings"
	"testing"
	"time"

	"github.com/pquerna/otp/totp"

	"github.com/sealgate/sealgate/authserver/internal/account"
	"github.com/sealgate/sealgate/authserver/internal/factor"
	"github.com/sealgate/sealgate/authserver/internal/identity"
)

func (p page) isWrong() page {
	p.t.Helper()
	return p.is(http.StatusUnauthorized, "not right")
}

func TestACodeWorksOnceInTimeAndOnlyForItsAttempt(t *testing.T) {
	w := newTracked(t, byEmail)
	owner, thief := w.browser(), w.browser()
	thiefs := thief.challenged("alice")
	p := owner.challenged(" Alice ").is(http.StatusOK, "a•••@example.com")
	first := w.code("alice")
	thief.answer(thiefs, "code", first).isWrong()
	thief.answer(thiefs, "remember_device", "yes").isChallenge()

	w.pass(10 * time.Minute)
	owner.answer(p, "code", first).isWrong()
	owner.answer(p, "send", "EmailCode")
	replaced := w.code("alice")
	owner.answer(p, "send", "EmailCode")
	code := w.code("alice")
	if owner.answer(p, "send", "EmailCode").isChallenge("Too many messages"); len(w.newMail()) > 0 {
		t.Error("a fourth message was sent")
	}
	if replaced != code {
		owner.answer(p, "code", replaced).isWrong()
	}
	replay := owner.copied(login)
	owner.answer(p, "code", " "+code[:3]+" "+code[3:]).isApp("alice")
	w.pass(10 * time.Second)
	replay.answer(p, "code", code).isForm()
	if strings.Contains(w.log.String(), code) {
		t.Error("a code was logged")
	}
}

func TestFailedChallengesStopNewDevicesButNotKnownOnes(t *testing.T) {
	w := newTracked(t, byEmail+", maxFailedChallenges: 7")
	owner, thief, waiting := w.enrolled(w.browser(), "alice"), w.browser(), w.browser()
	held, heldCode := waiting.challenged("alice"), w.code("alice")

	p := thief.challenged("alice")
	for range 4 {
		thief.answer(p, "code", "wrong").isWrong()
	}
	thief.answer(p, "code", "wrong").is(http.StatusUnauthorized, "start again")
	thief.answer(p, "code", w.code("alice")).isForm()
	p = thief.challenged("alice")
	thief.answer(p, "code", "wrong").isWrong()
	thief.answer(p, "code", "wrong").is(http.StatusForbidden, "too many failed", "24 hours")
	w.mail("alice", "too many failed")
	waiting.answer(held, "code", heldCode).is(http.StatusForbidden)
	if thief.signIn(shop+"/", "alice").is(http.StatusForbidden); len(w.newMail()) > 0 {
		t.Error("a stopped account is still sent mail")
	}

	owner.signOut().signIn(shop+"/", "alice", private...).isApp("alice")
	owner.answer(owner.open(shop+"/pay").isChallenge(), "code", w.code("alice")).isApp("alice")
	w.pass(24 * time.Hour)
	w.enrolled(waiting, "alice")
}

func TestAnAccountIsSentOnlySoManyMessages(t *testing.T) {
	w := newTracked(t, byEmail)
	for range 10 {
		w.browser().challenged("alice")
	}
	if w.browser().challenged("alice").isChallenge("Too many messages"); len(w.newMail()) != 10 {
		t.Error("want ten messages")
	}
}

func TestAScannerNeitherUsesNorGainsFromALink(t *testing.T) {
	w := newTracked(t, "challenges: [EmailLink]")
	owner, scanner := w.browser(), w.browser()
	scanner.challenged("alice")
	owner.signIn(wiki+"/page?a=%2F", "alice").isChallenge("Open it in this browser")
	link := regexp.MustCompile(`https://\S+`).FindString(w.mail("alice", "link"))
	parsed, _ := url.Parse(link)
	w.browser().open(link).is(http.StatusBadRequest, "does not work here")
	scanner.open(link).is(http.StatusBadRequest)
	scanner.post(login+"/continue", fields("code", parsed.Query().Get("code"))).isWrong()

	owner.open(link)
	p := owner.open(link).is(http.StatusOK, "Finish signing in")
	owner.post(p.find(`action="([^"]+)"`), fields("code", p.find(`name="code" value="(\w+)"`))).at(wiki + "/page?a=%2F").isApp("alice")
	owner.open(link).is(http.StatusBadRequest)
}

func TestWithTheMailServerDownTheOtherChallengesRemain(t *testing.T) {
	w := newTracked(t, "challenges: [EmailCode, SMSCode]")
	w.sink.Close()
	b := w.browser()
	p := b.challenged("alice")
	for range 12 {
		b.answer(p, "send", "EmailCode").isChallenge("could not be sent", "Text me a code")
	}
	b.answer(p, "send", "SMSCode").isChallenge("ends in 23").lacks("could not be sent")
	b.answer(p, "code", w.code("+15555550123")).isApp("alice")
}

func TestAUserWithNoFactorNeedsAnAdminsCode(t *testing.T) {
	w := newTracked(t, "")
	issue := func(user string) string {
		code, stored := factor.NewAdminCode(w.now.Add(time.Minute))
		w.admin(user, account.IssueCode(stored))
		return code
	}
	b := w.browser()
	p := b.challenged("carol").isChallenge("Ask your administrator")
	b.answer(p, "send", "EmailCode").isChallenge("Ask your administrator")
	b.answer(p, "code", issue("bob")).isWrong()
	late := issue("carol")
	w.pass(time.Minute)
	b.answer(p, "code", late).isWrong()
	code := issue("carol")
	b.answer(p, "code", strings.ToLower(code)).isApp("carol")
	b.answer(b.signOut().challenged("carol"), "code", code).isWrong()
}

func TestAnAuthenticatorAppAndItsRecoveryCodes(t *testing.T) {
	w := newTracked(t, silently)
	owner := w.signedIn("alice", private...)
	setUp := owner.open(login + "/account/authenticator")
	secret, state := setUp.find(`id="secret">(\w+)`), setUp.find(`name="state" value="([^"]+)"`)
	codeAt := func(offset time.Duration) string {
		code, err := totp.GenerateCode(secret, w.now.Add(offset))
		w.must(err)
		return code
	}
	w.signedIn("bob", private...).answer(setUp, "state", state, "code", codeAt(0)).is(http.StatusBadRequest, "earlier sign-in")
	owner.answer(setUp, "state", state, "code", codeAt(time.Hour)).is(http.StatusBadRequest, "not right", secret)
	recovery := owner.answer(setUp, "state", state, "code", codeAt(0)).find(`<code>([-\w]+)`)
	w.mail("alice", "An authenticator app")
	stored, err := w.Store.Profile(t.Context(), identity.Key{Source: "local", Subject: "alice"})
	if err != nil || strings.Contains(string(stored.Factors.TOTP.Secret), secret) {
		t.Fatalf("the secret is not sealed: %v", err)
	}

	for _, code := range []string{codeAt(30 * time.Second), recovery} {
		b := w.browser()
		p := b.challenged("alice")
		b.answer(p, "code", codeAt(0)).isWrong()
		b.answer(p, "code", codeAt(time.Minute)).isWrong()
		b.answer(p, "code", code).isApp("alice")
		b.answer(b.signOut().challenged("alice"), "code", code).isWrong()
	}

	owner.post(login+"/account/choose-challenges", fields("challenge", "Passkey")).is(http.StatusBadRequest, "at least one")
	owner.post(login+"/account/choose-challenges", fields("challenge", "TOTP")).is(http.StatusOK, "9 recovery codes left")
	b := w.browser()
	if b.answer(b.challenged("alice").lacks("Email me"), "send", "EmailCode"); len(w.newMail()) > 0 {
		t.Error("a challenge that the user turned off was sent")
	}
	owner.post(login+"/account/remove-factor", fields("kind", "TOTP")).is(http.StatusOK, "Not set up")
	w.pass(time.Minute)
	b.answer(b.challenged("alice").isChallenge("We sent a code"), "code", codeAt(0)).isWrong()
}

func TestSecurityQuestionsAreOptInAndNoSecondFactor(t *testing.T) {
	w := newTracked(t, silently)
	owner := w.signedIn("carol", private...)
	form := url.Values{"question": factor.QuestionChoices()[:3], "answer": {"Blue Bear", "Zürich", "none"}}
	owner.post(login+"/account/questions", form).is(http.StatusBadRequest, "not turned that on")
	w.edit(w.manifests("challenges: [SecurityQuestions]")...)
	owner.post(login+"/account/questions", url.Values{"question": form["question"], "answer": {"abc", "A B C", "def"}}).is(http.StatusBadRequest, "different answer")
	owner.post(login+"/account/questions", form).is(http.StatusOK, "saved")

	b := w.browser()
	p := b.challenged("carol").isChallenge(form["question"]...)
	b.post(p.url, url.Values{"answer": {"Blue Bear", "Zürich", "other"}}).isWrong()
	b.post(p.url, url.Values{"answer": {" bluebear", "ZU\u0308RICH", "None."}}).isApp("carol")
	b.post(b.open(shop+"/pay").isChallenge().lacks(form["question"]...).url, form).isChallenge()
}

func TestChangingFactorsNeedsARecentRecognisedSignIn(t *testing.T) {
	w := newTracked(t, "mode: Observe")
	b := w.signedIn("alice", automatic...)
	refused := func() (again string) {
		t.Helper()
		for _, path := range []string{"authenticator", "questions", "add-passkey", "passkey-options", "remove-factor", "choose-challenges"} {
			again = b.post(login+"/account/"+path, url.Values{}).is(http.StatusForbidden).find(`primary" href="([^"]+)"`)
		}
		return again
	}
	p := b.post(b.open(refused()).isForm().url, password("alice", automatic...)).isChallenge()
	b.answer(p, "code", w.code("alice"), "remember_device", "yes").at(login + "/account")
	b.open(login + "/account/authenticator").is(http.StatusOK)
	w.pass(10 * time.Minute)
	refused()
	w.pass(idle)
	b.open(login+"/account").is(http.StatusOK, "Automatically")
	b.post(b.open(refused()).isForm().url, password("alice", private...)).at(login + "/account")
	b.open(login + "/account/authenticator").is(http.StatusOK)
}

func TestAUserWhoFallsShortIsSteppedUpAndReturns(t *testing.T) {
	w := newTracked(t, byEmail)
	b := w.browser()
	b.answer(b.challenged("alice"), "code", w.code("alice"))
	b.send(shop+"/pay", nil).isApp("alice")

	form := b.open(shop + "/private?x=1").isForm("only on a private computer")
	p := b.answer(b.post(form.url, password("alice", private...)).isChallenge(), "code", w.code("alice"))
	b.answer(p, "remember_device", "no").at(shop + "/private?x=1").isApp("alice")

	b.answer(b.open(shop+"/x/../known").isChallenge(), "code", w.code("alice"), "remember_device", "no").is(http.StatusForbidden, "only on a remembered device")
	p = b.answer(b.open(shop+"/known").isChallenge(), "code", w.code("alice")).lacks(`value="no"`)
	b.answer(p, "remember_device", "yes").at(shop + "/known").isApp("alice")

	w.pass(5 * time.Minute)
	before := b.copied(shop)
	p = b.open(shop + "/pay?to=%2F").isChallenge("The page that you are opening")
	b.send(shop+"/", nil).isApp("alice")
	b.open(wiki + "/pay").isChallenge()
	b.answer(p, "code", w.code("alice")).at(shop + "/pay?to=%2F").isApp("alice")
	b.open(wiki + "/pay").isApp("alice")
	before.open(shop + "/pay").isForm()

	w.pass(5 * time.Minute)
	b.send(shop+"/edit", nil).isApp("alice")
	b.answer(b.post(shop+"/edit", url.Values{}).isChallenge(), "code", w.code("alice")).at(shop + "/edit")
	b.send(shop+"/edit", url.Values{}).isApp("alice")
	w.enrolled(w.browser(), "bob").open(shop+"/pay").is(http.StatusForbidden, "not-allowed")
}

func TestAnAttemptEndsWithItsAccountOrItsSignIn(t *testing.T) {
	w := newTracked(t, byEmail)
	b := w.enrolled(w.browser(), "alice")
	w.pass(time.Hour)
	p := b.open(shop + "/pay").isChallenge()
	w.admin("alice", account.EndAllSignIns)
	b.answer(p, "code", w.code("alice")).isForm()

	b = w.browser()
	p = b.challenged("alice")
	w.edit(w.manifests(byEmail, "$2b$04$abc", "$2b$04$xyz")...)
	b.answer(p, "code", w.code("alice")).isForm("has changed")
}

func TestACopiedPortalCookieGainsNothingThatIsProvedLater(t *testing.T) {
	w := newTracked(t, silently)
	owner := w.signedIn("alice", private...)
	thief := owner.copied(login)
	owner.answer(owner.open(shop+"/pay").isChallenge(), "code", w.code("alice")).isApp("alice")
	thief.open(shop + "/pay").isForm()
}

func TestAPassedChallengeStopsCountingWhenTheAccountIsSecured(t *testing.T) {
	w := newTracked(t, byEmail)
	for _, secure := range []account.Edit{account.EndAllSignIns, account.SetQuestions(&factor.Questions{}), account.ResetFactors} {
		thief := w.browser()
		offer := thief.answer(thief.challenged("alice", private...), "code", w.code("alice"))
		w.admin("alice", secure)
		thief.answer(offer, "remember_device", "yes").isForm("has changed")
	}
}

func TestReplacingAFactorNeedsOne(t *testing.T) {
	w := newTracked(t, silently)
	b := w.signedIn("alice", private...)
	w.admin("alice", account.SetTOTP(&factor.TOTP{AddedAt: w.now}))
	b.open(login + "/account/authenticator").is(http.StatusOK)
	w.pass(time.Minute)
	b.signOut().signIn(shop+"/", "alice", private...).isApp("alice")
	again := b.open(login + "/account/authenticator").is(http.StatusForbidden).find(`primary" href="([^"]+)"`)
	p := b.post(b.open(again).isForm().url, password("alice", private...)).isChallenge()
	b.answer(p, "send", "EmailCode")
	b.answer(p, "code", w.code("alice")).at(login + "/account")
	b.open(login + "/account/authenticator").is(http.StatusOK)
}
