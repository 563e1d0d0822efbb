//go:build e2e

package devices_test

import (
	"net/http"
	"testing"

	"github.com/sealgate/sealgate/test/internal/chromium"
)

// keepReply notes what the next form sends, as someone who can read the traffic would.
const keepReply = `addEventListener("submit", e => { sessionStorage.reply = new URLSearchParams(new FormData(e.target)) }), true`

// noCounter makes a new passkey start with no signature counter, as synced ones
// do. Nothing signs that field when there is no attestation.
const noCounter = `{
	const own = Object.getOwnPropertyDescriptor(AuthenticatorAttestationResponse.prototype, "attestationObject").get;
	Object.defineProperty(AuthenticatorAttestationResponse.prototype, "attestationObject", { get() {
		const bytes = new Uint8Array(own.call(this).slice()), counter = bytes.length - this.getAuthenticatorData().byteLength + 33;
		return bytes.fill(0, counter, counter + 4).buffer;
	} });
} true`

func TestAPasskeyIsAChallengeAndASignIn(t *testing.T) {
	owner := onShared(t, "passkey")
	key := owner.AddAuthenticator()
	owner.enrol()
	owner.Open(owner.portal("/account"))
	// A counter would give a replay away by itself.
	chromium.Eval[bool](owner.Tab, noCounter)
	owner.Follow(passkey)
	owner.Want("#factors", "Passkey from")
	key.StopCounting()
	mail.read(t, owner.user, "a new way to verify")
	owner.Click(passkey)
	owner.Want("#factors [role=alert]:not([hidden])", "already has a passkey")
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
		owner.Want("#error", "passkey was not accepted")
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
	owner.s.AwaitLog(t, "the reply was used before")
	owner.wantShutOut()
}
