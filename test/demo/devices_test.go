//go:build e2e

package demo_test

import (
	"errors"
	"os/exec"
	"regexp"
	"testing"

	"github.com/sealgate/sealgate/test/internal/wait"
)

// printed waits until the terminal shows a pattern, and returns its group.
func (v visit) printed(pattern string) (found string) {
	v.t.Helper()
	v.demo.Await(v.t, "it prints "+pattern, func() error {
		matches := regexp.MustCompile(pattern).FindAllStringSubmatch(v.demo.Output(), -1)
		if matches == nil {
			return errors.New("it has not")
		}
		found = matches[len(matches)-1][1]
		return nil
	})
	return found
}

func (v visit) giveCode(code string) {
	v.t.Helper()
	v.Type("#code", code)
	v.Follow("form:has(#code) [type=submit]")
}

func TestTheTourOfDevices(t *testing.T) {
	v := newVisit(t)
	v.AddAuthenticator()
	v.Open(v.shop + "vault")
	v.Click("[value=private]")
	v.signIn("alice")
	inbox := v
	inbox.Tab = v.NewTab()
	inbox.Open(v.index + "inbox")
	v.Want("#inbox", "inbox")
	v.giveCode(regexp.MustCompile(`code is (.+)`).FindStringSubmatch(inbox.Text("article"))[1])
	v.Follow("button.primary")
	v.Want("main", "only on a remembered device")

	// Passkeys need a secure context, which a name under localhost is.
	v.Open(v.portal + "account")
	v.Follow("[data-passkey]")
	v.Want("#factors", "Passkey from")

	v.Open(v.index)
	v.Follow("#mode")
	v.Want("#mode", "Switch to Observe")
	v.Follow("a[href$='/thief']")
	wait.Until(t, "the server enforces", func() error {
		v.Follow("[value=password]")
		return contains(v.Text("#notice"), "The thief was stopped")
	})
	v.Follow("[value=cookie]")
	v.Follow("#return")
	v.Type("#password", v.password)
	v.Follow("button[type=submit]")
	v.Await("[role=alert]")
	v.Want("main", "so it was copied")
	v.printed(`(Mail to alice@example.com: .*cookie was copied)`)

	// The alarm leaves a way back in.
	wait.Until(t, "the sign-in ends", func() error {
		v.Open(v.shop + "payments")
		return contains(v.Text("h1"), "Sign in")
	})
	v.signIn("alice")
	v.Follow("[value=SMSCode]")
	v.giveCode(v.printed(`Text message to \+12025550101\n +\| (\d+)`))
	if v.Has("[name=remember_device]") {
		v.Follow("button.primary")
	}
	v.Want("main", "needs a second factor")

	listed, err := exec.CommandContext(t.Context(), "sh", "-c", v.printed(`Admin: +(.+)`)).CombinedOutput()
	if err != nil || contains(string(listed), "alice") != nil {
		t.Errorf("the admin command gave %v: %s", err, listed)
	}
}
