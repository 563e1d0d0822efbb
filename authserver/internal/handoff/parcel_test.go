package handoff

import (
	"errors"
	"strings"
	"testing"

	"github.com/sealgate/sealgate/authserver/internal/identity"
	"github.com/sealgate/sealgate/authserver/internal/token"
)

func TestAParcelNeedsBothTheTicketAndTheNonceCookie(t *testing.T) {
	nonce, ticket := token.New(), token.New()
	key, err := KeyOf(nonce)
	if err != nil {
		t.Fatal(err)
	}
	lengths := map[int]bool{}
	for _, password := range []identity.Basic{"a: spaces ", identity.NewBasic("a", strings.Repeat("x", identity.MaxBasicLength-2))} {
		parcel, err := wrap(password, key, ticket)
		if got, openErr := unwrap(parcel, nonce, ticket); got != password || got == "" {
			t.Fatalf("opened as %q: %v", string(got), errors.Join(err, openErr))
		}
		lengths[len(parcel)] = true
		// The database and a proxy's log hold the digests, the key and the ticket.
		for _, known := range [][2]token.Token{{token.Token(nonce.Digest()), ticket}, {token.Token(key), ticket}, {nonce, token.Token(ticket.Digest())}} {
			if _, err := unwrap(parcel, known[0], known[1]); !errors.Is(err, ErrParcel) {
				t.Errorf("with %v: %v", known, err)
			}
		}
	}
	if len(lengths) != 1 {
		t.Error("a parcel tells the password's length")
	}
}
