// Package upstream is how Sealgate talks to identity sources that live
// elsewhere. Each package below it speaks one protocol. The server signs users in
// through them, and the operator probes them for the Realm's status.
package upstream

import (
	"context"
	"errors"
	"net/url"
	"time"
)

// Any other error means that the source could not say: it is down or set up
// wrongly. Its text names the cause for an admin, and holds no secret.
var (
	// ErrRefused is wrapped by a definite no: a wrong password, an account that is
	// gone or disabled, a grant that was withdrawn, or a token that is not genuine.
	ErrRefused = errors.New("refused")
	// ErrCannotRecheck means that the source gave no means to ask about a user again.
	ErrCannotRecheck = errors.New("the source gave no refresh token")
)

// User is what a source says about someone. The caller checks and prefixes the names.
type User struct {
	// Subject is the source's lasting name for the user, which no one else ever gets.
	Subject string `json:"subject"`
	Name    string `json:"name"`
	// Email and Phone are empty unless the source vouches for them.
	Email  string   `json:"email,omitempty"`
	Phone  string   `json:"phone,omitempty"`
	Groups []string `json:"groups,omitempty"`
	// Credential changes when the password does, if the source shows that. It is no secret.
	Credential string `json:"credential,omitempty"`
	// Session names the user's session at the source, if it has one.
	Session string `json:"session,omitempty"`
	// Grant is what Recheck needs, such as a refresh token. It is secret, and is
	// stored encrypted, so its encoding is a format: give it a version.
	Grant []byte `json:"-"`
}

// Source is any of them. Making one does no I/O, and it is safe for concurrent use.
// Every call bounds its own time.
type Source interface {
	// Probe says what is wrong with the settings, as far as can be told without a user.
	Probe(ctx context.Context) error
	// Recheck returns a user as they are now. The caller makes one call at a time
	// for a grant. A Grant in the result replaces the old one even beside an error,
	// since a refresh token may have been spent before a later step failed.
	Recheck(ctx context.Context, last User) (User, error)
}

// PasswordSource takes the sign-in form's name and password.
type PasswordSource interface {
	Source
	Authenticate(ctx context.Context, username, password string) (User, error)
}

// Flow is one browser's trip to a RedirectSource. The caller makes its random
// values, and has compared the State before it calls Exchange.
type Flow struct {
	RedirectURL            string
	State, Nonce, Verifier string
	// Fresh asks the source to authenticate the user again.
	Fresh bool
	// StartedAt is when the browser set out.
	StartedAt time.Time
}

// RedirectSource signs users in on pages of its own.
type RedirectSource interface {
	Source
	AuthURL(ctx context.Context, flow Flow) (string, error)
	// Exchange takes the query with which the browser came back.
	Exchange(ctx context.Context, flow Flow, callback url.Values) (User, error)
}

// SessionSource keeps sessions of its own, whose end either side can announce.
type SessionSource interface {
	// SignOutURL ends the user's session there, and returns to a URL. It is empty
	// if the source or its settings do not provide for that.
	SignOutURL(ctx context.Context, last User, returnTo string) (string, error)
	// VerifyLogout verifies a back-channel logout token.
	VerifyLogout(ctx context.Context, token string) (Logout, error)
}

// Logout says whose sign-ins to end. At least one of Subject and Session is set.
type Logout struct {
	Subject, Session string
	// ID must be accepted only once. After ValidUntil, VerifyLogout itself refuses the token.
	ID         string
	ValidUntil time.Time
}
