// Package compiled is the form in which the compiler hands resources to the
// auth server: validated, canonical, and with Secret values inlined.
package compiled

import (
	"slices"

	"github.com/sealgate/sealgate/api/v1alpha1"
	"github.com/sealgate/sealgate/internal/hostname"
	"github.com/sealgate/sealgate/internal/keyring"
	"github.com/sealgate/sealgate/internal/users"
)

// Object is a *RealmKey, *KeyStore, *DevicePolicy, *Realm, *TrustedDomain or
// *AuthPolicy. It is never changed once it is made.
type Object interface {
	Ref() Ref
}

// Change is a step from one configuration to the next.
type Change struct {
	Put    []Object
	Delete []Ref
}

// KeyStore is a key ring.
type KeyStore struct {
	Name string       `json:"name"`
	Ring keyring.Ring `json:"ring"`
	// EmergencyToken is the last emergency rotation acted on. It is stored with
	// the keys so that a crash can neither repeat one nor lose one.
	EmergencyToken string `json:"emergencyToken,omitempty"`
}

// Ref implements Object.
func (k *KeyStore) Ref() Ref { return Ref{Kind: KindKeyStore, Name: k.Name} }

func (k *KeyStore) check() error { return k.Ring.Check() }

// Realm is the portal and its accounts.
type Realm struct {
	// Serial is the time of the last change in Unix milliseconds, and always
	// grows. It keeps a replica with old accounts from undoing a newer one's work.
	Serial int64 `json:"serial"`
	// Spec is the spec in force, which after a broken edit is the last good one.
	Spec    v1alpha1.RealmSpec `json:"spec"`
	Secure  bool               `json:"secure"`
	Portal  hostname.Authority `json:"portal"`
	Sources []Source           `json:"sources"`
	Logo    *Logo              `json:"logo,omitempty"`
	// SMTP and SMS are nil if they are not set, or their Secrets are missing.
	SMTP *SMTP `json:"smtp,omitempty"`
	SMS  *SMS  `json:"sms,omitempty"`
	// BrowsersRestricted says that the DevicePolicy gives browsers a chain of their
	// own. It outlasts that policy, so that deleting it opens nothing.
	BrowsersRestricted bool `json:"browsersRestricted,omitempty"`
}

// Ref implements Object.
func (*Realm) Ref() Ref { return RealmRef() }

// Source is an identity source. Its users' names and groups lack the prefix.
type Source struct {
	Name   string `json:"name"`
	Prefix string `json:"prefix,omitempty"`
	// DisplayName is empty if the spec gives none.
	DisplayName string `json:"displayName,omitempty"`
	// At most one of the rest is set. None is if the source's Secret is missing.
	Users  []users.User `json:"users,omitempty"`
	LDAP   *LDAP        `json:"ldap,omitempty"`
	OIDC   *OIDC        `json:"oidc,omitempty"`
	GitHub *GitHub      `json:"github,omitempty"`
}

// Logo is an image.
type Logo struct {
	ContentType string `json:"contentType"`
	Data        []byte `json:"data"`
}

// TrustedDomain is a domain and who may use it.
type TrustedDomain struct {
	Name              string               `json:"name"`
	Domain            string               `json:"domain"`
	AllowedNamespaces []string             `json:"allowedNamespaces"`
	CookieScope       v1alpha1.CookieScope `json:"cookieScope"`
	EagerHosts        []hostname.Authority `json:"eagerHosts,omitempty"`
}

// Ref implements Object.
func (d *TrustedDomain) Ref() Ref { return Ref{Kind: KindTrustedDomain, Name: d.Name} }

// Allows reports whether namespace may protect hosts in the domain.
func (d *TrustedDomain) Allows(namespace string) bool {
	return slices.Contains(d.AllowedNamespaces, namespace) || slices.Contains(d.AllowedNamespaces, v1alpha1.AnyNamespace)
}

// Domains finds TrustedDomains by their Domain.
type Domains map[string]*TrustedDomain

// Governing returns the most specific domain that covers host, or nil.
func (d Domains) Governing(host string) *TrustedDomain {
	for name := range hostname.Domains(host) {
		if domain := d[name]; domain != nil {
			return domain
		}
	}
	return nil
}

// AuthPolicy is a set of hosts and their rules.
type AuthPolicy struct {
	Namespace string `json:"namespace"`
	Name      string `json:"name"`
	// Requested are the hosts that the spec in force asks for, and Hosts are those it holds.
	Requested []string `json:"requested,omitempty"`
	Hosts     []string `json:"hosts,omitempty"`
	// Rules is empty for a policy that has never been valid, which denies everything.
	Rules                []v1alpha1.Rule `json:"rules,omitempty"`
	DevicePolicy         string          `json:"devicePolicy,omitempty"`
	CaseInsensitivePaths bool            `json:"caseInsensitivePaths,omitempty"`
	AllowCORSPreflight   bool            `json:"allowCORSPreflight,omitempty"`
	Observe              bool            `json:"observe,omitempty"`
	Assertion            bool            `json:"assertion,omitempty"`
	App                  v1alpha1.App    `json:"app,omitzero"`
	// BasicAuth means that the policy asks for passwords, not that it may have them.
	BasicAuth bool `json:"basicAuth,omitempty"`
}

// Mode is Observe as the API writes it.
func (p *AuthPolicy) Mode() v1alpha1.PolicyMode {
	if p.Observe {
		return v1alpha1.PolicyObserve
	}
	return v1alpha1.PolicyEnforce
}

// Ref implements Object.
func (p *AuthPolicy) Ref() Ref {
	return Ref{Kind: KindAuthPolicy, Namespace: p.Namespace, Name: p.Name}
}
