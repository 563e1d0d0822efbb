// Package notice words what Sealgate writes to users, and delivers its warnings.
package notice

import (
	"fmt"
	"time"

	"github.com/sealgate/sealgate/authserver/internal/notify"
	"github.com/sealgate/sealgate/authserver/internal/snapshot"
)

// AccountPath is the account page, on the portal's host.
const AccountPath = "/account"

// Occasion is the sign-in or the change that a message is about. Browser and
// Address are Sealgate's own words, never a client's.
type Occasion struct {
	Realm                  *snapshot.Realm
	User, Browser, Address string
	At                     time.Time
}

func (o Occasion) message(subject, opening, advice string) notify.Message {
	return notify.Message{
		Subject: o.Realm.Name() + ": " + subject,
		Body: fmt.Sprintf("%s\n\nAccount: %s\nBrowser: %s\nAddress: %s\nTime:    %s\n\n%s\n",
			opening, o.User, o.Browser, o.Address, o.At.UTC().Format("2 January 2006, 15:04 MST"), advice),
	}
}

const ifNotYou = "If this was not you, someone knows your password. Do not pass this message on, and tell your administrator."

func (o Occasion) review() string {
	return "If this was not you, remove it and tell your administrator:\n" + o.Realm.PortalURL.At(AccountPath).String()
}

// Code carries a one-time code by mail.
func (o Occasion) Code(code string, lifetime time.Duration) notify.Message {
	return o.message("your sign-in code", fmt.Sprintf("Your sign-in code is %s\n\nIt works once, for %.0f minutes.", code, lifetime.Minutes()), ifNotYou)
}

// CodeText carries a one-time code by SMS. Its last line lets phones offer the
// code on the portal, and nowhere else.
func (o Occasion) CodeText(code string) string {
	return fmt.Sprintf("%s is your %s sign-in code. Give it to no one.\n\n@%s #%[1]s", code, o.Realm.Name(), o.Realm.Portal.Host)
}

// Link carries a one-time link.
func (o Occasion) Link(url string, lifetime time.Duration) notify.Message {
	return o.message("your sign-in link",
		fmt.Sprintf("Open this link in the browser where you are signing in:\n\n%s\n\nIt works once, for %.0f minutes.", url, lifetime.Minutes()), ifNotYou)
}

// NewDevice says that a device is now trusted.
func (o Occasion) NewDevice() notify.Message {
	return o.message("a new device was added", "A new device can now sign in to your account with only the password.", o.review())
}

// NewFactor says that a factor was added. what is "A passkey", for one.
func (o Occasion) NewFactor(what string) notify.Message {
	return o.message("a new way to verify your account", what+" can now be used to confirm that it is you.", o.review())
}

// Copied says that a device's cookie was used by two browsers.
func (o Occasion) Copied(deviceName string, locked bool) notify.Message {
	advice := "The device is no longer trusted. Have it checked for malware, and change your password."
	if locked {
		advice += " Your account is locked until an administrator unlocks it."
	}
	return o.message("a device's cookie was copied",
		fmt.Sprintf("The cookie of your device %q was used by two browsers, so it has been copied. This sign-in showed it:", deviceName), advice)
}

// NewDevicesStopped says that someone with the password keeps failing challenges.
func (o Occasion) NewDevicesStopped() notify.Message {
	return o.message("too many failed attempts to verify your account",
		"Someone gave your password, and then failed to confirm that it was you, too many times. New devices cannot sign in for up to a day.",
		"Your other devices still work. If this was not you, change your password and tell your administrator.")
}
