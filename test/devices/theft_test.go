//go:build e2e

package devices_test

import (
	"errors"
	"net/http"
	"testing"

	"github.com/sealgate/sealgate/test/internal/wait"
)

func TestAThiefWithTheRightPasswordIsStopped(t *testing.T) {
	owner := onShared(t, "password")
	owner.enrol()
	mail.read(t, owner.user, "new device")

	thief := owner.elsewhere()
	thief.Open(thief.home())
	thief.Look("sign-in")
	thief.givePassword("private")
	thief.Want("main", "We do not recognise this device")
	thief.Look("challenge-code")
	code := mail.code(t, owner.user)
	if status := thief.giveCode("0" + code); status != http.StatusUnauthorized {
		t.Errorf("a wrong code gave %d", status)
	}
	thief.Look("challenge-wrong")
	thief.Open(thief.portal("/account"))
	thief.Want("h1", "Sign in")
	thief.wantShutOut()

	// Not even the owner's code for another attempt helps.
	thief.givePassword("public")
	if status := thief.giveCode(code); status != http.StatusUnauthorized {
		t.Errorf("an earlier attempt's code gave %d", status)
	}
	thief.wantShutOut()

	owner.comeBack()
	owner.givePassword("private")
	owner.wantApp(owner.home())
}

func TestACopiedCookieRaisesTheAlarm(t *testing.T) {
	t.Parallel()
	for _, order := range []string{"thief-first", "owner-first"} {
		t.Run(order, func(t *testing.T) {
			owner := onShared(t, order)
			owner.enrol()
			thief := owner.elsewhere()
			thief.holdOnly(owner.deviceCookie())
			first, second := thief, owner
			if order == "owner-first" {
				first, second = owner, thief
			}

			first.comeBack()
			first.givePassword("private")
			first.wantApp(first.home())

			// Within the grace period this first shows a page that reloads itself.
			second.comeBack()
			second.givePassword("private")
			second.Want("[role=alert]", "so it was copied")
			second.Look("copied")
			mail.read(t, owner.user, "cookie was copied")
			second.wantShutOut()

			wait.Until(t, "the first browser's sign-in ends", func() error {
				if first.Open(first.home()); first.Has("#user") {
					return errors.New("it still opens the shop")
				}
				return nil
			})
			first.givePassword("private")
			first.Want("[role=alert]", "Your account is locked")
		})
	}
}
