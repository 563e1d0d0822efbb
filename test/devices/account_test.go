//go:build e2e

package devices_test

import (
	"errors"
	"fmt"
	"net/http"
	"testing"

	"github.com/sealgate/sealgate/test/internal/wait"
)

// addDevice takes a new browser as far as the offer to remember it.
func (p person) addDevice() person {
	p.t.Helper()
	other := p.elsewhere()
	other.Open(other.home())
	other.givePassword("private")
	other.giveCode(mail.code(p.t, p.user))
	other.Want("h1", "Remember this device?")
	return other
}

func (p person) awaitSignedOut() {
	p.t.Helper()
	wait.Until(p.t, "the sign-in ends", func() error {
		if p.Open(p.home()); !p.Has("#password") {
			return errors.New("the shop still opens")
		}
		return nil
	})
}

func TestTheAccountPageManagesDevicesAndSignIns(t *testing.T) {
	owner := onShared(t, "account")
	owner.enrol()
	borrowed := owner.addDevice()
	borrowed.Click("[name=remember_device][value=count]")
	borrowed.Fill("[name=sign_ins]", "3")
	borrowed.Follow(submit)
	borrowed.wantApp(borrowed.home())

	const other = "#devices li:not(.current)"
	owner.Open(owner.portal("/"))
	owner.Follow("a[href='/account']")
	owner.Want(other, "3 sign-ins left")
	owner.Click(other + " summary")
	owner.Fill(other+" [name=name]", "Borrowed <laptop>")
	owner.Look("account-rename")
	owner.Follow(other + " details button")
	owner.Want("#sign-ins", "Borrowed <laptop>")
	owner.Click(automaticBox)
	owner.Follow("#automatic button")
	owner.Want("#devices .current", "Automatic")
	owner.Look("account")

	// The policy allows two devices.
	third := owner.addDevice()
	third.Click("[name=remember_device][value=until]")
	if status := third.Follow(submit); status != http.StatusBadRequest {
		t.Fatalf("a third device that replaces none gave %d", status)
	}
	if !third.Has("[value=until]:checked") {
		t.Error("the form forgot that the device was to be temporary")
	}
	third.Look("remember-at-limit")
	third.Click("[name=remember_device][value=no]")
	third.Follow(submit)
	third.wantApp(third.home())

	owner.Follow(other + " [action$=remove-device] button")
	borrowed.awaitSignedOut()
	borrowed.givePassword("private")
	borrowed.Want("main", "We do not recognise this device")

	owner.Follow("#sign-ins li:not(.current) button")
	third.awaitSignedOut()
	owner.Follow("[action$=end-all-sign-ins] button")
	owner.Want("h1", "signed out")
	owner.awaitSignedOut()
}

func TestEverythingButPasskeysWorksWithoutScript(t *testing.T) {
	owner := onShared(t, "no-script")
	owner.DisableScript()
	owner.Open(owner.home())
	if !owner.Has(passkey + "[hidden]") {
		t.Error("the form offers a passkey, which needs script")
	}
	owner.enrol()
	owner.Open(owner.portal("/account"))
	owner.Follow("a[href$='/questions']")
	owner.Look("set-up-questions")
	answer := func(answers ...string) int {
		for i, text := range answers {
			owner.Fill(fmt.Sprintf("#answer-%d", i), text)
		}
		return owner.Follow("form:has([name=answer]) [type=submit]")
	}
	answer("Red kite", "Lisbon", "The Proms")
	owner.Want("[role=status]", "saved")

	owner.clearCookies()
	owner.Open(owner.home())
	owner.givePassword("private", automaticBox)
	owner.Click("#questions summary")
	owner.Look("challenge-questions")
	if status := answer("Red kite", "Lisbon", "The Opera"); status != http.StatusUnauthorized {
		t.Fatalf("a wrong answer gave %d", status)
	}
	owner.Click("#questions summary")
	answer("red-kite", "LISBON", "the proms")
	owner.Follow(submit)
	owner.wantApp(owner.home())

	owner.comeBack()
	owner.wantApp(owner.home())
	owner.Want("#client", "light")

	// The code that came with the last challenge was never used.
	mail.code(t, owner.user)
	pay := owner.s.URL(shop, "/pay#total")
	owner.Open(pay)
	if owner.Has("#questions") {
		t.Error("security questions are offered as a second factor")
	}
	owner.giveCode(mail.code(t, owner.user))
	owner.wantApp(pay)
}
