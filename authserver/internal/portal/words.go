package portal

import (
	"fmt"
	"net/http"
	"strings"
	"time"
	"unicode/utf8"

	"github.com/sealgate/sealgate/api/v1alpha1"
	"github.com/sealgate/sealgate/authserver/internal/admission"
	"github.com/sealgate/sealgate/authserver/internal/identity"
	"github.com/sealgate/sealgate/authserver/internal/profile"
)

const copiedCookie = "This device's cookie has been used by another browser, so it was copied. The device is no longer trusted."

var sentences = map[admission.Why]string{
	admission.Locked:          "Your account is locked. An administrator can unlock it.",
	admission.Copied:          copiedCookie + " Change your password, and tell your administrator.",
	admission.CopiedAndLocked: copiedCookie + " Your account is locked until an administrator unlocks it.",
	admission.TooManyFailures: "There were too many failed attempts to confirm that it is you. Use a device that is remembered, or ask your administrator.",
	admission.NoRecognition:   "This page needs a known device or a second factor, and neither is set up here. Your administrator can give the Realm a DevicePolicy with recognition.",
	admission.NotRemembered:   "This page opens only on a remembered device.",
	admission.KeyNotKept:      errNoCookies.message,

	admission.AttemptEnded:    "That sign-in was not finished in time. Please start again.",
	admission.TooManyTries:    "Too many wrong answers. Please start again.",
	admission.NeedsPrivate:    "This page opens only on a private computer. If this is one, choose Private and sign in again.",
	admission.SignInAgain:     "To change how your account is protected, sign in again.",
	admission.PasskeyRefused:  "That passkey was not accepted.",
	admission.AutomaticOff:    "You were not signed in automatically, because your administrator has turned that off.",
	admission.AutomaticTooOld: "You were not signed in automatically, because you have not typed your password here for a long time.",
	admission.AccountChanged:  "Your password or your account has changed, so please sign in again.",
	admission.SourceRefused:   "That sign-in was cancelled or refused.",
	admission.SourceSilent:    "You were not signed in automatically, because your account's provider did not confirm it.",
	admission.NotTrusted:      "You were not signed in automatically, because this device is not trusted.",

	admission.NeedsPassword:        "This app needs your password itself, so please type it.",
	admission.AccountHasNoPassword: "This app needs a password, and the account that you signed in with has none here. Sign in with a user name and a password.",
	admission.PasswordUnusable:     fmt.Sprintf("This app cannot be given your password. Your user name must have no colon, and with the password it must fit in %d bytes.", identity.MaxBasicLength-1),

	admission.WrongAnswer:     "That was not right, or is no longer valid.",
	admission.TOTPUnavailable: "That was not right. Codes from your authenticator app cannot be checked just now, so use another way.",
	admission.NotSent:         "The message could not be sent. Try again in a moment, or use another way.",
	admission.TooManySent:     "Too many messages have been sent. Use the last one, or start again in a few minutes.",
	admission.MustReplace:     "Choose a device to replace, or go on without remembering this one.",
	admission.BadDate:         "Choose a last day from today to a year from now.",
	admission.BadCount:        fmt.Sprintf("Choose from 1 to %d sign-ins.", maxTermSignIns),
}

func refused(refusal admission.Refuse, now time.Time) problem {
	shown := problem{status: http.StatusForbidden, code: string(refusal.Why), title: "You cannot sign in", message: sentences[refusal.Why]}
	if refusal.Why == admission.NoRecognition || refusal.Why == admission.NotRemembered {
		shown.title = "This page cannot be opened"
	}
	if !refusal.RetryAt.IsZero() {
		shown.message += " You can try again in " + inWords(refusal.RetryAt.Sub(now)) + "."
	}
	return shown
}

var challengeWords = map[v1alpha1.Challenge]struct{ name, send, sendAgain, sent string }{
	v1alpha1.ChallengePasskey:           {name: "Passkeys"},
	v1alpha1.ChallengeTOTP:              {name: "Authenticator app and recovery codes"},
	v1alpha1.ChallengeSecurityQuestions: {name: "Security questions"},
	v1alpha1.ChallengeEmailCode:         {"A code by email", "Email me a code", "Email a new code", "We sent a code to %s."},
	v1alpha1.ChallengeEmailLink:         {"A link by email", "Email me a link", "Email a new link", "We sent a link to %s. Open it in this browser."},
	v1alpha1.ChallengeSMSCode:           {"A code by text message", "Text me a code", "Text a new code", "We sent a code to %s."},
}

// maskedAddress reminds the owner, and tells little to a thief.
func maskedAddress(challenge v1alpha1.Challenge, account identity.Account) string {
	if !profile.IsMailed(challenge) {
		return "the number that ends in " + account.Phone[max(len(account.Phone)-2, 0):]
	}
	_, size := utf8.DecodeRuneInString(account.Email)
	_, domain, _ := strings.Cut(account.Email, "@")
	return account.Email[:size] + "•••@" + domain
}

func moment(t time.Time) string { return t.UTC().Format("2 Jan 2006, 15:04 MST") }

func wholeSeconds(d time.Duration) int { return max(int((d+time.Second-1)/time.Second), 1) }

func inWords(d time.Duration) string {
	switch seconds := wholeSeconds(d); {
	case seconds == 1:
		return "a second"
	case seconds <= 90:
		return fmt.Sprintf("%d seconds", seconds)
	case seconds <= 90*60:
		return fmt.Sprintf("%d minutes", (seconds+59)/60)
	default:
		return fmt.Sprintf("%d hours", (seconds+3599)/3600)
	}
}

func plural(count int, noun string) string {
	if count == 1 {
		return "1 " + noun
	}
	return fmt.Sprintf("%d %ss", count, noun)
}

func either(condition bool, yes, no string) string {
	if condition {
		return yes
	}
	return no
}
