package envelope

import (
	"bytes"
	"testing"

	"github.com/sealgate/sealgate/internal/keyring"
)

// vector was made with Node's crypto module.
const vector = "AQgICAgICAgIEBAQEBAQEBAQEBAQEBAQEPlxql4ByU1D2IWq71fGKxm4SxiLTLGsxl0"

var (
	id    = keyring.ID(bytes.Repeat([]byte{8}, 8))
	terms = Terms{Secret: bytes.Repeat([]byte{32}, 32), Purpose: "sealgate/v1/totp-secret", Binding: "owner"}
)

func TestVector(t *testing.T) {
	if got := seal(id, salt(bytes.Repeat([]byte{16}, 16)), terms, []byte("the value")); got != vector {
		t.Errorf("sealed as %s", got)
	}
}

// The zero nonce is safe only as long as this holds.
func TestEverySealingIsDifferent(t *testing.T) {
	if first, second := Seal(id, terms, nil), Seal(id, terms, nil); first == second {
		t.Error("two sealings share a salt")
	}
}
