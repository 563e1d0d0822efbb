package snapshot

import (
	"cmp"
	"crypto/sha256"
	"encoding/hex"
	"time"

	"github.com/sealgate/sealgate/authserver/internal/clientaddr"
	"github.com/sealgate/sealgate/authserver/internal/identity"
	"github.com/sealgate/sealgate/authserver/internal/weburl"
	"github.com/sealgate/sealgate/internal/compiled"
	"github.com/sealgate/sealgate/internal/surface"
)

// Realm is the Realm, ready for use.
type Realm struct {
	*compiled.Realm
	PortalURL  weburl.URL
	Sources    []*Source
	Directory  *identity.Directory
	Proxies    clientaddr.Proxies
	LogoDigest string
}

func newRealm(realm *compiled.Realm) *Realm {
	ready := &Realm{
		Realm:     realm,
		PortalURL: weburl.New(realm.Secure, realm.Portal, "/"),
		Directory: identity.NewDirectory(realm.Sources),
		Proxies:   clientaddr.Trust(realm.Spec.TrustedProxies),
	}
	for _, source := range realm.Sources {
		ready.Sources = append(ready.Sources, newSource(source))
	}
	if realm.Logo != nil {
		digest := sha256.Sum256(realm.Logo.Data)
		ready.LogoDigest = hex.EncodeToString(digest[:])
	}
	return ready
}

// End is when a sign-in ends however active it is. A maxSessionAge that has
// been lowered since it began brings that forward.
func (r *Realm) End(signedInAt, expiresAt time.Time) time.Time {
	if limit := signedInAt.Add(r.Spec.MaxSessionAge.Duration); limit.Before(expiresAt) {
		return limit
	}
	return expiresAt
}

// HostCookieName gives a name the prefix that stops other hosts from setting it.
func (r *Realm) HostCookieName(name string) string {
	if r.Secure {
		return surface.HostCookiePrefix + name
	}
	return name
}

// Name is the organisation's, as users know it.
func (r *Realm) Name() string { return cmp.Or(r.Spec.Branding.Name, "Sealgate") }
