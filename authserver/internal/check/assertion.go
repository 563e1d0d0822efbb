package check

import (
	"time"

	"github.com/sealgate/sealgate/authserver/internal/assertion"
	"github.com/sealgate/sealgate/authserver/internal/identity"
	"github.com/sealgate/sealgate/authserver/internal/session"
)

// maxReply fits nginx's buffer. replyFrame is the status line and the headers,
// but for the values of the cookie and of the identity.
const (
	maxReply           = 3500
	replyFrame         = 290
	authorizationFrame = 64
)

// Assertion is the signed identity of an allowed request.
type Assertion struct {
	// Token is empty if it was not asked for, or nobody has proved a name.
	Token string
	// Missing says why there is no Token for a caller who should have one.
	Missing string
	// groups, which Token lists, stand in for all of them if trimmed.
	groups  identity.Groups
	trimmed bool
}

// assert signs who the caller is. Groups appear in the cookie, their header and
// the token, so the last two give way until the reply fits. Decisions read the
// cookie's, and are not affected.
func assert(jar session.Jar, d *Decision, now time.Time) Assertion {
	claims, groups := claimsOf(d)
	if claims == nil {
		return Assertion{}
	}
	store := jar.Config.KeyStore(true)
	if store == nil {
		return Assertion{Missing: "the Realm's private KeyStore does not exist"}
	}
	claims.Issuer = jar.Config.Realm.PortalURL.Origin()

	room := maxReply - replyFrame + len(groups)
	for _, value := range d.Identity() {
		room -= len(value)
	}
	if d.Authorization.Replace {
		room -= authorizationFrame + len(d.Authorization.Value)
	}
	if d.Session != nil {
		// Whether or not it is due, so that the app's view does not change when it is.
		room -= len(jar.Seal(*d.Session.Claims, now))
	}
	kept := groups
	for {
		claims.Groups = kept.List()
		unsigned := store.Assertions.Prepare(claims, now)
		excess := unsigned.Len() + len(kept) - room
		switch {
		case excess <= 0:
			return Assertion{Token: unsigned.Sign(), groups: kept, trimmed: kept != groups}
		case kept == "":
			return Assertion{Missing: "the names of the user, the host and the portal are too long for the reply"}
		}
		// A byte of a name costs at least one in the header and 4/3 in the token, and quotes cost more.
		kept, _ = jar.Site.Groups().Select(groups, len(kept)-max(excess/3, 1))
		claims.GroupsPartial = true
	}
}

// claimsOf returns nil for a caller with no name.
func claimsOf(d *Decision) (*assertion.Claims, identity.Groups) {
	claims := &assertion.Claims{Audience: d.URL.Host, Device: d.Caller.Device, DeviceType: d.Caller.DeviceType}
	switch s := d.Session; {
	case s != nil:
		claims.Subject, claims.User, claims.Email, claims.Computer = "user:"+s.Name, s.Name, s.Email, s.Computer()
		claims.GroupsPartial = s.TrimmedFor != 0
		return claims, s.Groups
	case claims.Device != "":
		claims.Subject = "device:" + claims.Device
		return claims, d.Caller.DeviceGroups
	}
	return nil, ""
}
