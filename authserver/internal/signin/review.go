package signin

import (
	"time"

	"github.com/sealgate/sealgate/authserver/internal/identity"
	"github.com/sealgate/sealgate/authserver/internal/snapshot"
	"github.com/sealgate/sealgate/authserver/internal/store"
)

// Standing is whether a browser is signed in, and if not, why.
type Standing string

// The standings.
const (
	Live    Standing = "live"
	None    Standing = "none"
	Idle    Standing = "idle"
	Expired Standing = "expired"
	Revoked Standing = "revoked"
)

// StandingOf judges a sign-in by its own times, and does not ask its source.
func StandingOf(signIn *store.SignIn, realm *snapshot.Realm, now time.Time) Standing {
	switch {
	case signIn.Revoked:
		return Revoked
	case !now.Before(realm.End(signIn.CreatedAt, signIn.ExpiresAt)):
		return Expired
	case !now.Before(signIn.IdleUntil):
		return Idle
	}
	return Live
}

// finding is what has become of a sign-in's account.
type finding string

const (
	unchanged       finding = "unchanged"
	detailsChanged  finding = "details-changed"
	passwordChanged finding = "password-changed"
	accountGone     finding = "account-gone"
)

// isFromNewerRealm means that another replica has a newer Realm than this one. A
// serial from the future comes from a wrong clock, and must not shield a sign-in for long.
func isFromNewerRealm(signIn *store.SignIn, realm *snapshot.Realm, now time.Time) bool {
	return signIn.RealmSerial > realm.Serial && signIn.RealmSerial <= now.Add(time.Minute).UnixMilli()
}

// review compares a sign-in with its account as it is now.
func review(signIn *store.SignIn, current identity.Account, exists bool) finding {
	switch {
	case !exists:
		return accountGone
	case current.Credential != signIn.Credential:
		return passwordChanged
	case current.User != signIn.User:
		return detailsChanged
	}
	return unchanged
}
