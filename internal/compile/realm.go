package compile

import (
	"slices"
	"strings"
	"time"

	"github.com/sealgate/sealgate/api/v1alpha1"
	"github.com/sealgate/sealgate/internal/compiled"
	"github.com/sealgate/sealgate/internal/hostname"
)

// RealmSecrets names the Secrets that compiling realm may read: those of its
// spec, and those of the last good one. realm may be nil.
func (c *Catalog) RealmSecrets(realm *v1alpha1.Realm) []string {
	var names []string
	if realm != nil {
		names = secretNames(&realm.Spec)
	}
	if previous := c.realm(); previous != nil {
		names = append(names, secretNames(&previous.Spec)...)
	}
	slices.Sort(names)
	return slices.Compact(names)
}

// Realm compiles the Realm. An edit that brings a new problem leaves the last
// good spec in force. That spec is compiled against today's Secrets, so that
// removing a user still takes effect.
func (c *Catalog) Realm(realm *v1alpha1.Realm, secrets Secrets, now time.Time) Result {
	result := Result{Ref: c.RefOf(compiled.KindRealm, realm.Namespace, realm.Name)}
	if result.Ref.Ignored() {
		return c.ignored(result.Ref)
	}
	previous := c.realm()
	next, found := c.compileRealm(realm.Spec.DeepCopy(), secrets)
	if previous != nil && len(found) > 0 {
		lastGood, known := c.compileRealm(&previous.Spec, secrets)
		if found.goBeyond(known) {
			withdrawBasicAuth(lastGood, previous, &realm.Spec)
			next, result.KeptLastGood = lastGood, true
		}
	}
	// A logo is not worth holding back an edit for.
	var logoProblems problems
	logo := compileLogo(realm.Spec.Branding.LogoSecretRef, secrets, &logoProblems)
	result.Problems = append(found, logoProblems...)
	if next == nil {
		return result
	}
	next.Logo = logo
	if previous != nil {
		next.Serial = previous.Serial
	}
	if previous == nil || !compiled.Equal(previous, next) {
		next.Serial = max(next.Serial+1, now.UnixMilli())
	}
	result.Object = next
	return result
}

// goBeyond reports whether an edit brings a problem that the last good spec lacks.
// Fields are not compared, since an edit may move a list's entries.
func (p problems) goBeyond(known problems) bool {
	return slices.ContainsFunc(p, func(problem Problem) bool {
		return !slices.ContainsFunc(known, func(k Problem) bool { return k.Message == problem.Message })
	})
}

func (c *Catalog) realm() *compiled.Realm {
	realm, _ := c.objects[compiled.RealmRef()].(*compiled.Realm)
	return realm
}

// compileRealm returns nil if nothing can be served from spec.
func (c *Catalog) compileRealm(spec *v1alpha1.RealmSpec, secrets Secrets) (*compiled.Realm, problems) {
	var found problems
	scheme, authority, _ := strings.Cut(strings.TrimSuffix(spec.PortalURL, "/"), "://")
	portal, err := hostname.CanonicalAuthority(authority)
	if err != nil {
		found.invalid("spec.portalURL", err)
		return nil, found
	}
	realm := &compiled.Realm{Spec: *spec, Secure: scheme == "https", Portal: portal}
	if realm.Secure && portal.Port == 443 || !realm.Secure && portal.Port == 80 {
		realm.Portal.Port = 0
	}
	c.checkKeyStore("spec.keyStores.private", spec.KeyStores.Private, &found)
	c.checkKeyStore("spec.keyStores.public", spec.KeyStores.Public, &found)
	realm.Sources = compileSources(spec.IdentitySources, secrets, c.realm(), &found)
	c.checkDevicePolicy(spec, &found)
	realm.BrowsersRestricted = c.restrictsBrowsers(spec.DevicePolicy)
	realm.SMTP = compileSMTP(spec.Notifiers.SMTP, secrets, &found)
	realm.SMS = compileSMS(spec.Notifiers.SMS, secrets, &found)
	return realm, found
}

func (c *Catalog) checkKeyStore(field, name string, found *problems) {
	if c.objects[compiled.Ref{Kind: compiled.KindKeyStore, Name: name}] == nil {
		found.add(v1alpha1.ReasonKeyStoreNotFound, field, "there is no KeyStore %s in namespace %s: create it, or correct the name", name, c.namespace)
	}
}
