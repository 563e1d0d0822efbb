package compiled

import (
	"github.com/sealgate/sealgate/api/v1alpha1"
	"github.com/sealgate/sealgate/internal/keyring"
)

// DevicePolicy is what devices must prove.
type DevicePolicy struct {
	Name        string                `json:"name"`
	Recognition *v1alpha1.Recognition `json:"recognition,omitempty"`
	AutoSignIn  v1alpha1.AutoSignIn   `json:"autoSignIn"`
}

// Ref implements Object.
func (p *DevicePolicy) Ref() Ref { return Ref{Kind: KindDevicePolicy, Name: p.Name} }

// RealmKey encrypts what the database must be able to give back. It is made
// once, and never replaced or deleted.
type RealmKey struct {
	ID     keyring.ID     `json:"id"`
	Secret keyring.Secret `json:"secret"`
}

// Ref implements Object.
func (*RealmKey) Ref() Ref { return Ref{Kind: KindRealmKey, Name: v1alpha1.RealmName} }

// SMTP is a mail server.
type SMTP struct {
	Address  string                `json:"address"`
	From     string                `json:"from"`
	TLS      v1alpha1.SMTPSecurity `json:"tls"`
	Username string                `json:"username,omitempty"`
	Password keyring.Secret        `json:"password,omitempty"`
	// CA is PEM. Empty means the system's roots.
	CA []byte `json:"ca,omitempty"`
}

// SMS is a webhook that sends text messages.
type SMS struct {
	URL        string         `json:"url"`
	SigningKey keyring.Secret `json:"signingKey"`
	// CA is PEM. Empty means the system's roots.
	CA []byte `json:"ca,omitempty"`
}
