package portal

import (
	"strconv"
	"strings"

	"github.com/sealgate/sealgate/authserver/internal/admission"
	"github.com/sealgate/sealgate/authserver/internal/handoff"
	"github.com/sealgate/sealgate/authserver/internal/identity"
	"github.com/sealgate/sealgate/authserver/internal/store"
	"github.com/sealgate/sealgate/authserver/internal/token"
	"github.com/sealgate/sealgate/authserver/internal/vault"
	"github.com/sealgate/sealgate/internal/surface"
	"github.com/sealgate/sealgate/internal/users"
)

// For apps that want HTTP Basic, the browser keeps its password in a sealed cookie
// on the portal's host. The cookie opens only for the attempt in which the
// password was typed, and then only for the sign-in that came of it. It holds an
// empty Basic if the password cannot be passed on, so that the form can say so.

// pendingMark begins the cookie while a challenge stands between the password and the sign-in.
const pendingMark = "pending."

func ofAttempt(attempt token.Token, account *identity.Account) token.Digest {
	return token.DigestOf("attempt", string(attempt), account.Source, account.Subject, account.Credential)
}

// ofSignIn leaves out the id and the token, both of which a step-up may replace.
func ofSignIn(s *store.SignIn) token.Digest {
	return token.DigestOf("sign-in", string(s.Method), strconv.FormatInt(s.ManualAt.UnixMilli(), 10), s.Source, s.Subject, s.Credential)
}

func (x *exchange) passwordCookie() (sealed vault.Sealed, pending bool) {
	cookie, err := x.r.Cookie(x.config.Realm.HostCookieName(surface.PasswordCookie))
	if err != nil {
		return "", false
	}
	value, pending := strings.CutPrefix(cookie.Value, pendingMark)
	return vault.Sealed(value), pending
}

func (x *exchange) openPassword(owner token.Digest) (_ identity.Basic, held bool) {
	sealed, _ := x.passwordCookie()
	value, err := vault.Open(x.config.RealmKey, vault.Password, owner, sealed)
	return identity.Basic(value), err == nil
}

func (x *exchange) sealPassword(password identity.Basic, mark string, owner token.Digest, maxAge int) {
	// Without a realm key the user can still open other apps. passwordFor reports it.
	if sealed, err := vault.Seal(x.config.RealmKey, vault.Password, owner, []byte(password)); err == nil {
		x.setCookie(surface.PasswordCookie, mark+string(sealed), maxAge)
	}
}

func (x *exchange) dropPassword() {
	if sealed, _ := x.passwordCookie(); sealed != "" {
		x.setCookie(surface.PasswordCookie, "", removeNow)
	}
}

// dropEndedPassword is for a browser with no live sign-in, which may have an attempt in another tab.
func (x *exchange) dropEndedPassword() {
	if _, pending := x.passwordCookie(); !pending {
		x.dropPassword()
	}
}

// keepPassword is the password's part of keep. maxAge is that of the sign-in's own cookie.
func (x *exchange) keepPassword(v *admission.Visit, before admission.Held, maxAge int) {
	switch _, pending := x.passwordCookie(); {
	case !x.config.Realm.KeepsPasswords():
		x.dropPassword()
	case v.Granted != nil && v.Verified != nil:
		x.sealPassword(x.typedPassword(v.Verified), "", ofSignIn(v.Granted), maxAge)
	case v.Granted != nil:
		owner := ofSignIn(v.Granted)
		if pending {
			owner = ofAttempt(before.Attempt, &v.Granted.Account)
		}
		if password, held := x.openPassword(owner); held {
			x.sealPassword(password, "", ofSignIn(v.Granted), maxAge)
		} else {
			x.dropPassword()
		}
	case v.Verified != nil && v.Attempt != "":
		x.sealPassword(x.typedPassword(v.Verified), pendingMark, ofAttempt(v.Attempt, v.Verified), untilBrowserCloses)
	case pending && (v.Attempt == "" || v.Attempt != before.Attempt):
		x.dropPassword()
	}
}

// typedPassword spells the login as the source does, if the two differ only in
// ways that Sealgate ignores and the app may not.
func (x *exchange) typedPassword(account *identity.Account) identity.Basic {
	login := strings.TrimSpace(x.r.PostForm.Get("username"))
	if own := strings.TrimPrefix(account.Name, x.config.Realm.Source(account.Source).Prefix); users.Fold(own) == users.Fold(login) {
		login = own
	}
	return identity.NewBasic(login, x.r.PostForm.Get("password"))
}

func (x *exchange) getsPassword(host string) bool {
	site, _ := x.config.Site(host)
	return x.config.GetsPassword(site)
}

// passwordFor returns the password if a trip's next host gets one. If the
// browser cannot give it, whyNot is what the form must say.
func (x *exchange) passwordFor(trip handoff.Trip, current *store.SignIn) (_ identity.Basic, whyNot admission.Why, _ error) {
	if !x.getsPassword(trip.Destination(x.config).Host) {
		return "", "", nil
	}
	switch password, held := x.openPassword(ofSignIn(current)); {
	case password != "":
		return password, "", nil
	case trip.Stop > 0:
		// An eager host can ask when the user opens it.
		return "", "", nil
	case x.config.RealmKey == nil:
		return "", "", vault.ErrNoKey
	case held:
		return "", admission.PasswordUnusable, nil
	case x.config.Realm.Source(current.Source).Redirects() != nil:
		return "", admission.AccountHasNoPassword, nil
	}
	return "", admission.NeedsPassword, nil
}
