package provision

import (
	"errors"
	"reflect"
	"testing"
	"time"

	"github.com/sealgate/sealgate/internal/compiled"
	"github.com/sealgate/sealgate/internal/devicetoken"
)

// Devices keep tokens like these for years, so never regenerate the fixture.
func TestFormat1OpensForEver(t *testing.T) {
	record := func(serial, token string, expiresAt time.Time) devicetoken.Record {
		hash, ok := devicetoken.HashOf(token)
		if !ok {
			t.Errorf("%s is not taken for a token", token)
		}
		return devicetoken.Record{Serial: serial, Hash: hash, ExpiresAt: expiresAt}
	}
	want := []devicetoken.Record{
		record("SN-1", "sgd_AAAAAAAAAAAAAAAAAAAAAAAAAA", time.Time{}),
		record("SN-2", "sgd_BBBBBBBBBBBBBBBBBBBBBBBBBB", time.Date(2030, 1, 1, 9, 0, 0, 0, time.UTC)),
	}
	if got, err := List(t.Context(), InFile{Path: "testdata/format1.yaml", Name: "tokens"}); err != nil || !reflect.DeepEqual(got, want) {
		t.Errorf("got %v, %v", got, err)
	}
}

func TestALaterFormatIsNotTakenForDamage(t *testing.T) {
	if _, err := (Entries{"id": []byte("format=2 SN-1")}).records(); !errors.Is(err, compiled.ErrNewerFormat) {
		t.Errorf("got %v", err)
	}
}
