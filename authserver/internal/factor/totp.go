package factor

import (
	"crypto/rand"
	"encoding/base32"
	"net/url"
	"slices"
	"strings"
	"time"

	"github.com/pquerna/otp/hotp"

	"github.com/sealgate/sealgate/authserver/internal/token"
	"github.com/sealgate/sealgate/authserver/internal/vault"
)

const (
	totpPeriod    = 30
	recoveryCodes = 10
)

// TOTP is an authenticator app: RFC 6238 with the parameters that every app supports.
type TOTP struct {
	Secret vault.Sealed `json:"secret"`
	// LastStep is that of the last code used. No code up to it works again.
	LastStep int64 `json:"lastStep"`
	// Recovery holds the recovery codes that are left.
	Recovery []token.Digest `json:"recovery,omitempty"`
	AddedAt  time.Time      `json:"addedAt"`
}

// NewTOTPSecret returns 160 bits in base32.
func NewTOTPSecret() string {
	secret := make([]byte, 20)
	_, _ = rand.Read(secret)
	return base32.StdEncoding.EncodeToString(secret)
}

// TOTPURL is what the QR code holds.
func TOTPURL(issuer, user, secret string) string {
	// A colon parts the issuer from the user, and apps do not all read + as a space.
	escape := func(text string) string {
		return strings.ReplaceAll(url.QueryEscape(strings.ReplaceAll(text, ":", " ")), "+", "%20")
	}
	return "otpauth://totp/" + escape(issuer) + ":" + escape(user) + "?secret=" + secret + "&issuer=" + escape(issuer)
}

// Use accepts the code of this step or a neighbour, once. secret is Secret, opened.
func (t *TOTP) Use(secret, typed string, now time.Time) bool {
	current := now.Unix() / totpPeriod
	for step := max(current-1, t.LastStep+1, 0); step <= current+1; step++ {
		if hotp.Validate(Normal(typed), uint64(step), secret) {
			t.LastStep = step
			return true
		}
	}
	return false
}

// NewRecoveryCodes replaces the recovery codes, and returns them to be shown once.
func (t *TOTP) NewRecoveryCodes() []string {
	codes := make([]string, recoveryCodes)
	t.Recovery = make([]token.Digest, recoveryCodes)
	for i := range codes {
		codes[i], t.Recovery[i] = newLongCode()
	}
	return codes
}

// UseRecoveryCode accepts each recovery code once.
func (t *TOTP) UseRecoveryCode(typed string) bool {
	left := len(t.Recovery)
	t.Recovery = slices.DeleteFunc(t.Recovery, longCodeDigest(typed).Matches)
	return len(t.Recovery) < left
}
