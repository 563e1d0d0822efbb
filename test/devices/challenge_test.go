//go:build e2e

package devices_test

import (
	"net/http"
	"regexp"
	"strings"
	"testing"
	"time"

	"github.com/pquerna/otp/totp"
)

// setUpTOTP returns the secret and the recovery codes.
func (p person) setUpTOTP() (secret string, recovery []string) {
	p.t.Helper()
	p.Open(p.portal("/account"))
	p.Follow("a[href$='/authenticator']")
	secret = p.Text("#secret")
	p.Look("set-up-totp")
	if status := p.giveCode(p.totp(secret, time.Hour)); status != http.StatusBadRequest {
		p.t.Fatalf("the code of another hour gave %d", status)
	}
	p.giveCode(p.totp(secret, 0))
	p.Want("h1", "recovery codes")
	return secret, strings.Split(p.Text(".codes"), "\n")
}

func (p person) totp(secret string, ahead time.Duration) string {
	p.t.Helper()
	code, err := totp.GenerateCode(secret, time.Now().Add(ahead))
	if err != nil {
		p.t.Fatal(err)
	}
	return code
}

func TestAnAuthenticatorAppAndItsRecoveryCodesWorkOnceEach(t *testing.T) {
	owner := onShared(t, "totp")
	owner.enrol()
	secret, recovery := owner.setUpTOTP()
	owner.Look("recovery-codes")
	owner.Follow("a.primary")
	owner.Want("#factors", "10 recovery codes left")

	onNewDevice := func() {
		owner.clearCookies()
		owner.Open(owner.home())
		owner.givePassword("public")
	}
	onNewDevice()
	owner.Look("challenge-totp")
	// Setting up used the present code.
	for _, code := range []string{owner.totp(secret, 30*time.Second), recovery[0]} {
		owner.giveCode(code)
		owner.wantApp(owner.home())
		onNewDevice()
		if status := owner.giveCode(code); status != http.StatusUnauthorized {
			t.Fatalf("a used code gave %d", status)
		}
	}
}

func TestAMailedLinkSurvivesAScannerAndWorksOnce(t *testing.T) {
	owner := onShared(t, "link")
	url := owner.s.URL(wiki, "/report?year=2030#summary")
	owner.Open(url)
	owner.givePassword("public")
	owner.Follow("[value=EmailLink]")
	owner.Want("[role=status]", "We sent a link")
	owner.Look("challenge-link")
	link := regexp.MustCompile(`https://\S+`).FindString(mail.read(t, owner.user, "sign-in link"))

	scanner := owner.elsewhere()
	if status := scanner.Open(link); status != http.StatusBadRequest || scanner.Has("form") {
		t.Errorf("a scanner that runs script got %d", status)
	}
	scanner.Look("link-elsewhere")
	scanner.wantShutOut()

	fromMail := owner.inNewTab()
	fromMail.Open(link)
	fromMail.Look("link")
	fromMail.Follow(submit)
	fromMail.Want("#user", owner.user)
	owner.wantApp(url)
	if status := fromMail.Open(link); status != http.StatusBadRequest {
		t.Errorf("a used link gave %d", status)
	}
}

func TestStepUpReturnsToTheSameURL(t *testing.T) {
	owner := onShared(t, "step-up")
	owner.enrol()
	pay, vault := owner.s.URL(shop, "/pay/7?to=a%26b&x=1+2#confirm"), owner.s.URL(wiki, "/vault?x=%2F#top")
	owner.Open(vault)
	owner.wantApp(vault)
	owner.Open(pay)
	owner.Want("main", "The page that you are opening")
	owner.Look("challenge-step-up")
	owner.giveCode(mail.code(t, owner.user))
	owner.wantApp(pay)

	// A second factor does not make a device known.
	owner.clearCookies()
	owner.wantShutOut()
	owner.Open(pay)
	owner.givePassword("private")
	owner.giveCode(mail.code(t, owner.user))
	owner.Look("remember")
	owner.Click("[name=remember_device][value=no]")
	owner.Follow(submit)
	owner.wantApp(pay)
	owner.Open(vault)
	owner.giveCode(mail.code(t, owner.user))
	owner.Want("main", "needs a remembered device")
	owner.Follow(submit)
	owner.wantApp(vault)
}
