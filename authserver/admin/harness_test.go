package admin

import (
	"crypto/rand"
	"strings"
	"testing"
	"time"

	"github.com/sealgate/sealgate/authserver/internal/audit"
	"github.com/sealgate/sealgate/authserver/internal/identity"
	"github.com/sealgate/sealgate/authserver/internal/profile"
	"github.com/sealgate/sealgate/authserver/internal/store"
	"github.com/sealgate/sealgate/authserver/internal/store/storetest"
	"github.com/sealgate/sealgate/authserver/internal/token"
	"github.com/sealgate/sealgate/internal/users"
)

var start = time.Date(2030, 1, 2, 3, 4, 5, 0, time.UTC)

// world is an Admin over a real store, at the time start.
type world struct {
	*Admin
	t *testing.T
}

func newWorld(t *testing.T) world {
	return world{&Admin{store: storetest.New(t), now: func() time.Time { return start }}, t}
}

// must fails the test with a panic, so that it can wrap a call.
func must[T any](value T, err error) T {
	if err != nil {
		panic(err)
	}
	return value
}

func (w world) change(key identity.Key, work func(*store.AccountTx)) {
	w.t.Helper()
	if err := w.store.ChangeAccount(w.t.Context(), key, func(tx *store.AccountTx) error { work(tx); return nil }); err != nil {
		w.t.Fatal(err)
	}
}

func (w world) addUser(source, prefix, name string) identity.Key {
	key := identity.Key{Source: source, Subject: users.Fold(name)}
	w.change(key, func(tx *store.AccountTx) { tx.Profile.Name, tx.Profile.FirstSignInAt = prefix+name, start })
	return key
}

// addDevice adds one that is trusted and armed.
func (w world) addDevice(key identity.Key, name string) identity.DeviceID {
	device := &profile.Device{Machine: token.New().Digest(), Name: name, Trusted: true, LastAddress: "192.0.2.7", Armed: &profile.Arming{At: start, Credential: "credential"}}
	w.change(key, func(tx *store.AccountTx) { tx.Profile.AddDevice(device, 5, start) })
	return device.ID
}

func (w world) addSignIn(key identity.Key, device identity.DeviceID, edits ...func(*store.SignIn)) string {
	signIn := &store.SignIn{
		Account:   identity.Account{User: identity.User{Source: key.Source}, Subject: key.Subject, Credential: "credential"},
		Admission: store.Admission{Method: store.ByPassword, Device: device, Browser: "Firefox on Linux", Address: "192.0.2.7"},
		CreatedAt: start, IdleUntil: start.Add(time.Hour), ExpiresAt: start.Add(8 * time.Hour),
	}
	_, _ = rand.Read(signIn.ID[:])
	w.change(key, func(tx *store.AccountTx) {
		signIn.Name = tx.Profile.Name
		for _, edit := range edits {
			edit(signIn)
		}
		tx.PutSignIn(token.New().Digest(), signIn)
	})
	return signIn.ID.String()
}

func (w world) profile(key identity.Key) *profile.Profile {
	return must(w.store.Profile(w.t.Context(), key))
}

// wantAudit drains the queue, and compares it with "user event" pairs.
func (w world) wantAudit(want ...string) {
	w.t.Helper()
	var got []string
	if err := w.store.DrainAudit(w.t.Context(), func(entry audit.Entry) {
		if got = append(got, entry.User+" "+string(entry.Event)); !entry.ByAdmin {
			w.t.Errorf("not marked as an admin's: %+v", entry)
		}
	}); err != nil || strings.Join(got, ", ") != strings.Join(want, ", ") {
		w.t.Errorf("the audit queue has %q, want %q: %v", got, want, err)
	}
}

func printed(format Format, output Output) string {
	var out strings.Builder
	must(0, format.Write(&out, &out, output))
	return out.String()
}

func errOf[T any](_ T, err error) error { return err }
