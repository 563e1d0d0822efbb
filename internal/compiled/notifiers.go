package compiled

import (
	"bytes"
	"encoding/base64"
	"errors"
	"fmt"

	"github.com/sealgate/sealgate/api/v1alpha1"
	"github.com/sealgate/sealgate/internal/keyring"
)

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

// minSigningKey is in bytes.
const minSigningKey = 16

// Key returns the bytes that sign. In the Standard Webhooks specification, the
// prefix whsec_ marks a key that is written in base64.
func (s *SMS) Key() (keyring.Secret, error) {
	key := s.SigningKey
	if encoded, ok := bytes.CutPrefix(key, []byte("whsec_")); ok {
		var err error
		if key, err = base64.RawStdEncoding.AppendDecode(nil, bytes.TrimRight(encoded, "=")); err != nil {
			return nil, errors.New("the signing key starts with whsec_, so the rest must be base64")
		}
	}
	if len(key) < minSigningKey {
		return nil, fmt.Errorf("the signing key must have at least %d bytes", minSigningKey)
	}
	return key, nil
}
