// Package session reads and writes the cookie of a protected host.
package session

import (
	"errors"
	"iter"
	"net/http"
	"strings"
	"time"

	"github.com/sealgate/sealgate/authserver/internal/cookie"
	"github.com/sealgate/sealgate/authserver/internal/reason"
	"github.com/sealgate/sealgate/authserver/internal/revocation"
	"github.com/sealgate/sealgate/authserver/internal/rules"
	"github.com/sealgate/sealgate/authserver/internal/snapshot"
	"github.com/sealgate/sealgate/internal/keyring"
	"github.com/sealgate/sealgate/internal/surface"
)

// maxText bounds the names in a cookie. They appear twice in the check's reply,
// in headers and in base64, and the whole must stay under 3.5 KB.
const maxText = 1130

// basicOverhead is what the names of a password's headers take from maxText.
const basicOverhead = 32

// A sibling host can plant cookies under the same name, so several are tried.
const maxCandidates = 4

// Jar is the cookie of one site under one configuration, which must have a Realm.
type Jar struct {
	Config *snapshot.Snapshot
	Site   snapshot.Site
	// Cache may be nil.
	Cache *Cache
}

// Session is a genuine cookie. Requests share it, so it is never changed.
type Session struct {
	*cookie.Claims
	Key *keyring.Key
	// Device is KnownDevice as a header gives it.
	Device string
}

// Read returns the valid session in a Cookie header, or nil and why there is
// none. due means that it should be sealed again.
func (j Jar) Read(header string, revocations *revocation.Feed, now time.Time) (_ *Session, due bool, why reason.Reason) {
	why = reason.NoCookie
	for session, failure := range j.Genuine(header) {
		if why = failure; session == nil {
			continue
		}
		switch age := j.Config.KeyStore(session.Private).AgeOf(session.Key, session.SealedAt, now); {
		case revocations.Covers(session.SignIn, session.Revision):
			why = reason.Revoked
		case !now.Before(j.End(session.Claims)):
			why = reason.Expired
		case age == keyring.Lapsed:
			why = reason.Idle
		case session.Basic != "" && !j.Config.GetsPassword(j.Site):
			return session.withoutPassword(), true, reason.Allowed
		default:
			return session, age == keyring.Due, reason.Allowed
		}
	}
	return nil, false, why
}

func (s *Session) withoutPassword() *Session {
	claims := *s.Claims
	claims.Basic = ""
	return &Session{Claims: &claims, Key: s.Key, Device: s.Device}
}

// Genuine opens each of the site's cookies in a Cookie header, without judging
// it. It yields a session, or nil and a reason.
func (j Jar) Genuine(header string) iter.Seq2[*Session, reason.Reason] {
	return func(yield func(*Session, reason.Reason) bool) {
		name, tried := j.name(), 0
		for pair := range strings.SplitSeq(header, ";") {
			// Only ASCII space: to a browser, a name after any other is not under the __Host- rules.
			if key, value, _ := strings.Cut(strings.Trim(pair, " \t"), "="); key == name {
				if tried++; tried > maxCandidates || !yield(j.open(value)) {
					return
				}
			}
		}
	}
}

func (j Jar) open(value string) (*Session, reason.Reason) {
	// The very key, and not one with its id: a store that has changed has new ones.
	if session := j.Cache.find(value, j.Site.Scope); session != nil && j.Config.KeyStore(session.Private).Key(session.Key.ID) == session.Key {
		return session, ""
	}
	claims, key, err := cookie.Open(value, j.Site.Scope, func(id keyring.ID) *keyring.Key {
		if key := j.Config.KeyStore(true).Key(id); key != nil {
			return key
		}
		return j.Config.KeyStore(false).Key(id)
	})
	switch {
	case errors.Is(err, cookie.ErrUnknownKey), err == nil && j.Config.KeyStore(claims.Private).Key(key.ID) == nil:
		return nil, reason.UnknownKey
	case err != nil:
		return nil, reason.InvalidCookie
	}
	session := &Session{Claims: claims, Key: key, Device: claims.KnownDevice.String()}
	j.Cache.add(value, j.Site.Scope, session)
	return session, ""
}

// End is when a session ends however active it is.
func (j Jar) End(claims *cookie.Claims) time.Time {
	return j.Config.Realm.End(claims.SignedInAt, claims.ExpiresAt)
}

// Outdated reports whether a session's groups were chosen for other rules than today's.
func (j Jar) Outdated(session *Session) bool {
	return j.GroupsState(session) == rules.GroupsOutdated
}

// GroupsState says whether a session's groups can answer a condition. session may be nil.
func (j Jar) GroupsState(session *Session) rules.GroupsState {
	if session == nil || session.TrimmedFor == 0 {
		return rules.GroupsSuffice
	}
	return j.Site.Groups().State(session.TrimmedFor)
}

// LacksPassword reports whether the app wants HTTP Basic, and the session cannot give it.
func (j Jar) LacksPassword(session *Session) bool {
	return session != nil && session.Basic == "" && j.Config.GetsPassword(j.Site)
}

// Seal returns a Set-Cookie value under the current key, with as many groups as
// fit. The key store for claims must exist.
func (j Jar) Seal(claims cookie.Claims, now time.Time) string {
	room := maxText - len(claims.Source) - len(claims.Name) - len(claims.Email)
	if !j.Config.GetsPassword(j.Site) {
		claims.Basic = ""
	} else {
		// It is in base64 both times.
		room -= basicOverhead + len(claims.Basic)*8/7
	}
	if len(claims.Groups) > room {
		claims.Groups, claims.TrimmedFor = j.Site.Groups().Trim(claims.Groups, claims.TrimmedFor, room)
	}
	claims.SealedAt = now
	maxAge := 0
	if claims.Private {
		maxAge = int(j.End(&claims).Sub(now)/time.Second) + 1
	}
	return j.setCookie(cookie.Seal(j.Config.KeyStore(claims.Private).Current(now), j.Site.Scope, &claims), maxAge)
}

// Clear returns a Set-Cookie value that removes the cookie.
func (j Jar) Clear() string { return j.setCookie("", -1) }

func (j Jar) setCookie(value string, maxAge int) string {
	c := &http.Cookie{Name: j.name(), Value: value, MaxAge: maxAge, Path: "/", HttpOnly: true, Secure: j.Config.Realm.Secure, SameSite: http.SameSiteLaxMode} //nolint:gosec // Secure follows the portal's scheme.
	if j.Site.Scope.Subdomains {
		c.Domain = j.Site.Scope.Name
	}
	return c.String()
}

func (j Jar) name() string {
	switch {
	case !j.Config.Realm.Secure:
		return surface.AppCookie
	case j.Site.Scope.Subdomains:
		return surface.SecureCookiePrefix + surface.AppCookie
	}
	return surface.HostCookiePrefix + surface.AppCookie
}
