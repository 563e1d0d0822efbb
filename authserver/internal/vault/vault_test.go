package vault

import (
	"bytes"
	"errors"
	"testing"

	"github.com/sealgate/sealgate/internal/compiled"
	"github.com/sealgate/sealgate/internal/keyring"
)

// version1 was made with Node's crypto module. It must always open.
const version1 Sealed = "AQgICAgICAgIEBAQEBAQEBAQEBAQEBAQEPlxql4ByU1D2IWq71fGKxm4SxiLTLGsxl0"

func keyOf(id, secret byte) *compiled.RealmKey {
	return &compiled.RealmKey{ID: keyring.ID(bytes.Repeat([]byte{id}, 8)), Secret: bytes.Repeat([]byte{secret}, 32)}
}

func TestAValueOpensOnlyAsItWasSealed(t *testing.T) {
	key := keyOf(8, 32)
	fresh, _ := Seal(key, TOTPSecret, "owner", []byte("the value"))
	if again, _ := Seal(key, TOTPSecret, "owner", []byte("the value")); again == fresh {
		t.Error("two sealings share a salt")
	}
	for _, sealed := range []Sealed{version1, fresh} {
		if value, err := Open(key, TOTPSecret, "owner", sealed); string(value) != "the value" {
			t.Errorf("got %q, %v", value, err)
		}
		refuses := func(want error) func([]byte, error) {
			return func(value []byte, err error) {
				t.Helper()
				if value != nil || !errors.Is(err, want) {
					t.Errorf("got %q, %v, want %v", value, err, want)
				}
			}
		}
		refuses(ErrNotGenuine)(Open(key, Grant, "owner", sealed))
		refuses(ErrNotGenuine)(Open(key, TOTPSecret, "other", sealed))
		refuses(ErrNotGenuine)(Open(key, TOTPSecret, "owner", sealed[:20]))
		refuses(ErrNotGenuine)(Open(keyOf(8, 33), TOTPSecret, "owner", sealed))
		refuses(ErrOtherKey)(Open(keyOf(9, 32), TOTPSecret, "owner", sealed))
		refuses(ErrNoKey)(Open(nil, TOTPSecret, "owner", sealed))
	}
}
