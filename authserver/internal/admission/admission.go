// Package admission takes a browser from its first factor to a sign-in: it
// recognises the device, challenges the user, and offers to remember the device.
// The portal passes in what a request carried, and is told the next Step.
package admission

import (
	"context"
	"errors"
	"log/slog"
	"net/netip"
	"time"

	"github.com/sealgate/sealgate/api/v1alpha1"
	"github.com/sealgate/sealgate/authserver/internal/account"
	"github.com/sealgate/sealgate/authserver/internal/audit"
	"github.com/sealgate/sealgate/authserver/internal/device"
	"github.com/sealgate/sealgate/authserver/internal/identity"
	"github.com/sealgate/sealgate/authserver/internal/notice"
	"github.com/sealgate/sealgate/authserver/internal/profile"
	"github.com/sealgate/sealgate/authserver/internal/rules"
	"github.com/sealgate/sealgate/authserver/internal/signin"
	"github.com/sealgate/sealgate/authserver/internal/snapshot"
	"github.com/sealgate/sealgate/authserver/internal/store"
	"github.com/sealgate/sealgate/authserver/internal/token"
	"github.com/sealgate/sealgate/internal/compiled"
)

// ErrNoPolicy means that the Realm names a DevicePolicy that is not in force.
var ErrNoPolicy = errors.New("the Realm names a DevicePolicy that does not exist")

// Service is what all visits share.
type Service struct {
	Store     *store.Store
	SignIns   *signin.Service
	Passwords *signin.Passwords
	Outbox    *notice.Outbox
	Audit     audit.Recorder
	Logger    *slog.Logger
	Now       func() time.Time
}

// Held is what a browser holds in its cookies.
type Held struct {
	Session, Attempt token.Token
	Key              device.Key
}

// Request is what a browser sent.
type Request struct {
	Held
	// Config must have a Realm.
	Config    *snapshot.Snapshot
	ArrivedAt time.Time
	Client    netip.Addr
	UserAgent string
	// Confirming is true at the URL to which a Confirm step leads.
	Confirming bool
	// Need says what the page that the user is going to requires of them.
	Need func(*identity.User) rules.Need
	// MustRecognise asks for what changing factors needs, in any mode: a trusted
	// device or a challenge, and a second factor from a user who has enrolled one.
	MustRecognise bool
	// LinkURL makes the one-time link that carries a code.
	LinkURL func(code string) string
}

// Visit is the handling of one Request. Its Held changes as it goes, and the
// portal must then make the browser's cookies match.
type Visit struct {
	Request
	*Service
	// Granted is the sign-in that Session names, if this visit granted one.
	Granted *store.SignIn
	// Verified is the account whose password this visit found right, if any.
	Verified *identity.Account
	// Accounts records the client's address with each change.
	Accounts account.Service
	// Policy is the Realm's, and empty if it names none.
	Policy *compiled.DevicePolicy

	ctx context.Context
}

// Visit begins to handle a request.
func (s *Service) Visit(ctx context.Context, request Request) (*Visit, error) {
	policy := request.Config.DevicePolicy()
	if policy == nil {
		return nil, ErrNoPolicy
	}
	return &Visit{Request: request, Service: s, Accounts: s.AccountsFor(request.Client), Policy: policy, ctx: ctx}, nil
}

// AccountsFor changes accounts on behalf of a client.
func (s *Service) AccountsFor(client netip.Addr) account.Service {
	return account.Service{Store: s.Store, Audit: s.Audit.From(client), Revoked: s.SignIns.CatchUp, Now: s.Now}
}

// Offered lists the challenges that the policy and the Realm's notifiers allow.
func (v *Visit) Offered() []v1alpha1.Challenge {
	return profile.Offered(v.Policy.Recognition, v.Config.Realm.Realm)
}

// Occasion describes this request in a message to a user.
func (v *Visit) Occasion(user string) notice.Occasion {
	return notice.Occasion{Realm: v.Config.Realm, User: user, Browser: device.Describe(v.UserAgent), Address: v.Client.String(), At: v.Now()}
}

func (v *Visit) record(event audit.Event, user, detail string) {
	v.Accounts.Audit(audit.Entry{Event: event, User: user, Detail: detail})
}
