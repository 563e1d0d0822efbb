package cookie

import (
	"bytes"
	"encoding/hex"
	"encoding/json"
	"errors"
	"os"
	"slices"
	"testing"
	"time"

	"github.com/sealgate/sealgate/authserver/internal/envelope"
	"github.com/sealgate/sealgate/authserver/internal/identity"
	"github.com/sealgate/sealgate/internal/keyring"
)

// The vectors were made with Node's crypto module. They must never change.
type vector struct {
	About, Cookie                   string
	KeyID                           keyring.ID
	Secret, SignIn                  hexBytes
	Scope                           string
	Subdomains                      bool
	Revision                        uint32
	SignedInAt, SealedAt, ExpiresAt int64
	TrimmedFor                      uint64 `json:",string"`
	KnownDevice                     identity.DeviceID
	SecondFactorAt                  int64
	Basic                           identity.Basic
	identity.Choices
	identity.User
}

type hexBytes []byte

func (h *hexBytes) UnmarshalText(text []byte) (err error) {
	*h, err = hex.AppendDecode(nil, text)
	return err
}

func vectors(t testing.TB) (all []vector) {
	data, err := os.ReadFile("testdata/v1.json")
	if err = errors.Join(err, json.Unmarshal(data, &all)); err != nil || len(all) == 0 {
		t.Fatalf("%d vectors: %v", len(all), err)
	}
	return all
}

func (v vector) scope() Scope { return Scope{v.Scope, v.Subdomains} }

func (v vector) find(id keyring.ID) *keyring.Key {
	if id != v.KeyID {
		return nil
	}
	return &keyring.Key{ID: id, Secret: keyring.Secret(v.Secret)}
}

func (v vector) claims() *Claims {
	proof := identity.Proof{KnownDevice: v.KnownDevice}
	if v.SecondFactorAt != 0 {
		proof.SecondFactorAt = time.UnixMilli(v.SecondFactorAt)
	}
	return &Claims{
		Proof: proof, Basic: v.Basic,
		SignIn: identity.SignInID(v.SignIn), Revision: v.Revision, TrimmedFor: v.TrimmedFor, Choices: v.Choices, User: v.User,
		SignedInAt: time.UnixMilli(v.SignedInAt), SealedAt: time.UnixMilli(v.SealedAt), ExpiresAt: time.UnixMilli(v.ExpiresAt),
	}
}

func TestVectors(t *testing.T) {
	for _, v := range vectors(t) {
		for _, value := range []string{v.Cookie, Seal(v.find(v.KeyID), v.scope(), v.claims())} {
			if got, key, err := Open(value, v.scope(), v.find); err != nil || *got != *v.claims() || key.ID != v.KeyID {
				t.Fatalf("%s: opened as %+v, %v", v.About, got, err)
			}
			sealed, _ := envelope.Parse(value)
			if plaintext, _ := sealed.Open(v.scope().terms(v.find(v.KeyID))); !bytes.Equal(plaintext, v.claims().marshal()) {
				t.Errorf("%s: the plaintext is %x, and the claims give %x", v.About, plaintext, v.claims().marshal())
			}
		}
	}
}

func TestAnyChangeIsRefused(t *testing.T) {
	v := vectors(t)[1]
	refuse := func(value string) {
		if _, _, err := Open(value, v.scope(), v.find); err == nil {
			t.Errorf("opened %q", value)
		}
	}
	for i := range len(v.Cookie) {
		for c := range 256 {
			if byte(c) != v.Cookie[i] {
				refuse(v.Cookie[:i] + string([]byte{byte(c)}) + v.Cookie[i+1:])
			}
		}
		refuse(v.Cookie[:i])
		refuse(v.Cookie[:i] + "\n" + v.Cookie[i:])
	}
	for _, tail := range []string{"=", "==", "A", "AAAA", " ", "\r\n"} {
		refuse(v.Cookie + tail)
	}
}

func TestOpensOnlyInItsScopeAndUnderItsKey(t *testing.T) {
	v := vectors(t)[1]
	for _, scope := range []Scope{{}, {"wiki.example.com", false}, {"example.com", true}, {v.Scope, true}, {"a." + v.Scope, false}} {
		if _, _, err := Open(v.Cookie, scope, v.find); !errors.Is(err, ErrNotGenuine) {
			t.Errorf("in %v: %v", scope, err)
		}
	}
	other := v
	other.Secret = make([]byte, keyring.SecretSize)
	if _, _, err := Open(v.Cookie, v.scope(), other.find); !errors.Is(err, ErrNotGenuine) {
		t.Errorf("under another secret: %v", err)
	}
	other.KeyID = keyring.ID{}
	if _, _, err := Open(v.Cookie, v.scope(), other.find); !errors.Is(err, ErrUnknownKey) {
		t.Errorf("without the key: %v", err)
	}
}

// FuzzOpen also feeds its input to the parser of claims, which the cipher would otherwise shield.
func FuzzOpen(f *testing.F) {
	all := vectors(f)
	for _, v := range all {
		f.Add([]byte(v.Cookie))
		f.Add(v.claims().marshal())
		f.Add(append(v.claims().marshal(), 0))
	}
	unknownFlag := all[0].claims().marshal()
	flags := fixedSize - 1
	unknownFlag[flags] |= knownFlags + 1
	f.Add(unknownFlag)
	emptyBasic := append(all[0].claims().marshal(), 0, 0)
	emptyBasic[flags] |= flagBasic
	f.Add(emptyBasic)
	f.Fuzz(func(t *testing.T, data []byte) {
		if _, _, err := Open(string(data), all[0].scope(), all[0].find); err == nil && !slices.ContainsFunc(all, func(v vector) bool { return v.Cookie == string(data) }) {
			t.Error("opened a cookie that was never sealed")
		}
		if claims, ok := unmarshal(data); ok && !bytes.Equal(claims.marshal(), data) {
			t.Errorf("%+v has two encodings", claims)
		}
	})
}
