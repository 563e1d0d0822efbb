// Package audit names what happens to accounts, for the log and for metrics.
package audit

import (
	"context"
	"log/slog"
	"net/netip"
	"slices"

	"github.com/sealgate/sealgate/authserver/internal/identity"
)

// Event is a stable name.
type Event string

// The events.
const (
	SignedIn          Event = "signed-in"
	SignInRefused     Event = "sign-in-refused"
	SteppedUp         Event = "stepped-up"
	SignedOut         Event = "signed-out"
	SignInEnded       Event = "sign-in-ended"
	SignInRevised     Event = "sign-in-revised"
	ChallengeSent     Event = "challenge-sent"
	ChallengeNotSent  Event = "challenge-not-sent"
	ChallengePassed   Event = "challenge-passed"
	ChallengeFailed   Event = "challenge-failed"
	NewDevicesStopped Event = "new-devices-stopped"
	DeviceUnknown     Event = "device-unknown"
	DeviceTrusted     Event = "device-trusted"
	DeviceRenamed     Event = "device-renamed"
	DeviceRemoved     Event = "device-removed"
	CloneDetected     Event = "clone-detected"
	AutomaticArmed    Event = "automatic-armed"
	AutomaticDisarmed Event = "automatic-disarmed"
	AutomaticRefused  Event = "automatic-refused"
	FactorAdded       Event = "factor-added"
	FactorRemoved     Event = "factor-removed"
	FactorsReset      Event = "factors-reset"
	ChallengesChosen  Event = "challenges-chosen"
	CodeIssued        Event = "code-issued"
	AccountLocked     Event = "account-locked"
	AccountUnlocked   Event = "account-unlocked"
	AccountForgotten  Event = "account-forgotten"
	NoticeNotSent     Event = "notice-not-sent"

	PartnerTokenMinted Event = "partner-token-minted"
	PartnerRefused     Event = "partner-refused"
)

// Events lists them all.
func Events() []Event {
	return []Event{
		SignedIn, SignInRefused, SteppedUp, SignedOut, SignInEnded, SignInRevised,
		ChallengeSent, ChallengeNotSent, ChallengePassed, ChallengeFailed, NewDevicesStopped,
		DeviceUnknown, DeviceTrusted, DeviceRenamed, DeviceRemoved, CloneDetected,
		AutomaticArmed, AutomaticDisarmed, AutomaticRefused,
		FactorAdded, FactorRemoved, FactorsReset, ChallengesChosen, CodeIssued,
		AccountLocked, AccountUnlocked, AccountForgotten, NoticeNotSent,
		PartnerTokenMinted, PartnerRefused,
	}
}

// warnings want an admin's attention.
var warnings = []Event{CloneDetected, NewDevicesStopped, AccountLocked, ChallengeNotSent, NoticeNotSent}

// Entry is one event. No field may hold a secret.
type Entry struct {
	Event  Event             `json:"event"`
	User   string            `json:"user,omitempty"`
	SignIn identity.SignInID `json:"signIn,omitzero"`
	Device identity.DeviceID `json:"device,omitzero"`
	Detail string            `json:"detail,omitempty"`
	Client netip.Addr        `json:"client,omitzero"`
	// ByAdmin marks what "sealgate admin" did.
	ByAdmin bool `json:"byAdmin,omitempty"`
}

// Recorder takes entries. It must not block.
type Recorder func(Entry)

// From returns a Recorder that adds a client's address.
func (record Recorder) From(client netip.Addr) Recorder {
	return func(entry Entry) {
		entry.Client = client
		record(entry)
	}
}

// Log returns a Recorder that writes a line with the message "audit", and counts.
func Log(logger *slog.Logger, count func(Event)) Recorder {
	return func(entry Entry) {
		count(entry.Event)
		level := slog.LevelInfo
		if slices.Contains(warnings, entry.Event) {
			level = slog.LevelWarn
		}
		logger.LogAttrs(context.Background(), level, "audit", entry.attributes()...)
	}
}

func (e Entry) attributes() (attributes []slog.Attr) {
	add := func(present bool, name, value string) {
		if present {
			attributes = append(attributes, slog.String(name, value))
		}
	}
	add(true, "event", string(e.Event))
	add(e.User != "", "user", e.User)
	add(e.SignIn != identity.SignInID{}, "signIn", e.SignIn.String())
	add(!e.Device.IsZero(), "device", e.Device.String())
	add(e.Detail != "", "detail", e.Detail)
	add(e.Client.IsValid(), "client", e.Client.String())
	add(e.ByAdmin, "by", "admin")
	return attributes
}
