// Package profile is what Sealgate itself keeps about an account: its devices,
// factors and choices. A profile is stored as one JSON document, so its fields'
// names are a format. The package does no I/O and reads no clock.
package profile

import (
	"cmp"
	"time"

	"github.com/sealgate/sealgate/api/v1alpha1"
	"github.com/sealgate/sealgate/authserver/internal/identity"
	"github.com/sealgate/sealgate/authserver/internal/token"
)

// Profile belongs to one account.
type Profile struct {
	identity.Key `json:"-"`
	// Handle is random, and names the account to its passkeys.
	Handle token.Token `json:"-"`
	// Name is the account's, as its source last gave it.
	Name string `json:"-"`

	// These are as the source last gave them.
	Login string       `json:"login,omitempty"`
	Email string       `json:"email,omitempty"`
	Phone string       `json:"phone,omitempty"`
	Grant token.Digest `json:"grant,omitempty"`
	// Presumed marks a profile that an admin made for a name that had never signed in.
	Presumed bool `json:"presumed,omitempty"`

	FirstSignInAt time.Time `json:"firstSignInAt,omitzero"`
	Lock          *Lock     `json:"lock,omitempty"`
	Devices       []*Device `json:"devices,omitempty"`
	// PrefersAutomatic ticks the box for automatic sign-in on the user's other devices.
	PrefersAutomatic bool `json:"prefersAutomatic,omitempty"`

	// Epoch rises when challenges that were passed must stop counting.
	Epoch   uint32  `json:"epoch,omitempty"`
	Factors Factors `json:"factors,omitzero"`
	// Challenges are those to which the user has narrowed the policy's. Empty means all.
	Challenges []v1alpha1.Challenge `json:"challenges,omitempty"`
	// Failures counts failed challenges on devices that are not trusted.
	Failures Tally `json:"failures,omitzero"`
	// Sent counts codes and links sent to such devices.
	Sent Tally `json:"sent,omitzero"`
}

// Saw notes an account that its source has just accepted.
func (p *Profile) Saw(account identity.Account) {
	p.Name, p.Login, p.Email, p.Phone, p.Grant, p.Presumed = account.Name, cmp.Or(account.Login, p.Login), account.Email, account.Phone, account.Grant, false
}

// LockCause is who or what locked an account.
type LockCause string

// The causes.
const (
	LockedByAdmin LockCause = "admin"
	LockedByClone LockCause = "copied-cookie"
)

// Lock stops all sign-ins until an admin lifts it.
type Lock struct {
	At    time.Time `json:"at"`
	Cause LockCause `json:"cause"`
}

// Tally counts within a window that opens with the first.
type Tally struct {
	Count int32     `json:"count"`
	Until time.Time `json:"until"`
}

// Reached reports whether the count is at a limit.
func (t *Tally) Reached(limit int32, now time.Time) bool {
	return now.Before(t.Until) && t.Count >= limit
}

// Add counts one.
func (t *Tally) Add(window time.Duration, now time.Time) {
	if !now.Before(t.Until) {
		*t = Tally{Until: now.Add(window)}
	}
	t.Count++
}

// Refund takes one back.
func (t *Tally) Refund() { t.Count = max(t.Count-1, 0) }
