//go:build e2e

package devices_test

import (
	"net/http"
	"testing"

	"github.com/sealgate/sealgate/test/internal/chromium"
)

// keepReply notes what the next form sends, as someone who can read the traffic would.
const keepReply = `addEventListener("submit", e => { sessionStorage.reply = new URLSearchParams(new FormData(e.target)) }), true`

func TestAPasskeyIsAChallengeAndASignIn(t *testing.T) {
	owner := onShared(t, "passkey")
	key := owner.AddAuthenticator()
	owner.enrol()
	owner.Open(owner.portal("/account"))
	owner.Follow(passkey)
	owner.want("#factors", "Passkey from")
	mail.read(t, owner.user, "a new way to verify")
	owner.Click(passkey)
	owner.want("#factors [role=alert]:not([hidden])", "already has a passkey")
	owner.Look("account-passkey")

	onNewDevice := func() {
		owner.clearCookies()
		owner.Open(owner.home())
	}
	wantRefused := func(what string) {
		t.Helper()
		if status := owner.Follow(passkey); status != http.StatusUnauthorized {
			t.Fatalf("%s gave %d", what, status)
		}
		owner.want("#error", "passkey was not accepted")
	}

	onNewDevice()
	owner.givePassword("public")
	owner.Look("challenge-passkey")
	key.SetForges(true)
	wantRefused("a wrong signature")
	// After a password, having the key is enough.
	key.SetVerifies(false)
	owner.Follow(passkey)
	owner.wantApp(owner.home())

	onNewDevice()
	wantRefused("a passkey by itself that did not verify its user")
	owner.wantShutOut()

	// By itself it is both factors, so a page that requires the second asks no more.
	key.SetVerifies(true)
	pay := owner.s.URL(shop, "/pay#total")
	owner.Open(pay)
	chromium.Eval[bool](owner.Tab, keepReply)
	owner.Follow(passkey)
	owner.wantApp(pay)

	onNewDevice()
	const replay = `fetch("/sign-in", {method: "POST", body: new URLSearchParams(sessionStorage.reply)})
		.then(async reply => reply.status === 401 && (await reply.text()).includes("passkey was not accepted"))`
	if !chromium.Eval[bool](owner.Tab, replay) {
		t.Error("a replayed reply was not refused as a passkey")
	}
	owner.wantShutOut()
}
