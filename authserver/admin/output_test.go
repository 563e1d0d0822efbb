package admin

import (
	"encoding/json"
	"os"
	"strings"
	"testing"
	"time"
	"unicode"

	"github.com/google/go-cmp/cmp"

	"github.com/sealgate/sealgate/authserver/internal/audit"
	"github.com/sealgate/sealgate/authserver/internal/factor"
	"github.com/sealgate/sealgate/authserver/internal/identity"
	"github.com/sealgate/sealgate/authserver/internal/profile"
	"github.com/sealgate/sealgate/authserver/internal/store"
	"github.com/sealgate/sealgate/authserver/internal/token"
)

// Scripts read these fields, and the file shows that none holds a secret.
func TestFormatsAreStable(t *testing.T) {
	w, ctx := newWorld(t), t.Context()
	var got strings.Builder
	got.WriteString(printed(JSON, must(w.Users(ctx, Who{}))))

	alice, laptop := w.addUser("corp", "corp:", "Alice"), identity.DeviceID{1}
	w.addUser("local", "", "bob")
	w.change(alice, func(tx *store.AccountTx) {
		tx.Profile.Factors = profile.Factors{
			TOTP:      &factor.TOTP{Secret: "SECRET", Recovery: []token.Digest{"SECRET"}},
			Passkeys:  []*factor.Passkey{{Name: "key"}},
			AdminCode: &factor.AdminCode{Digest: "SECRET", ExpiresAt: start.Add(time.Hour)},
		}
		tx.Profile.Devices = []*profile.Device{
			{ID: laptop, Machine: "SECRET", Name: "My laptop", Trusted: true, AddedAt: start, LastUsedAt: start, LastAddress: "192.0.2.7", Armed: &profile.Arming{Credential: "SECRET"}},
			{ID: identity.DeviceID{2}, Name: "Hotel", AddedAt: start, LastUsedAt: start, Term: profile.Term{SignIns: new(int32(3))}},
			{ID: identity.DeviceID{3}, Name: "Expired", Trusted: true, LastUsedAt: start, Term: profile.Term{Until: start}},
		}
	})
	w.addSignIn(alice, laptop, func(s *store.SignIn) { s.ID, s.Private, s.SecondFactorAt = identity.SignInID{1}, true, start })
	w.addSignIn(alice, identity.DeviceID{}, func(s *store.SignIn) { s.ID, s.IdleUntil = identity.SignInID{2}, start })
	w.addSignIn(alice, identity.DeviceID{}, func(s *store.SignIn) { s.ExpiresAt = start })

	for _, output := range []Output{must(w.Users(ctx, Who{})), must(w.SignIns(ctx, Who{})), must(w.Devices(ctx, Who{})), must(w.RemoveDevice(ctx, laptop.String()))} {
		got.WriteString(printed(Table, output) + printed(JSON, output))
	}
	if diff := cmp.Diff(string(must(os.ReadFile("testdata/formats.txt"))), got.String()); diff != "" {
		t.Error(diff)
	}
}

func TestUsersTextCannotSteerATerminal(t *testing.T) {
	const hostile = "a\x1b]0;x\a\r\nb\t\x7f\u009b2J\u202e\u2028\U000e0041é"
	w, ctx := newWorld(t), t.Context()
	alice := w.addUser("local", "", hostile)
	id := w.addSignIn(alice, w.addDevice(alice, hostile), func(s *store.SignIn) { s.Browser = hostile + "\x9b\xff" })
	devices := must(w.Devices(ctx, Who{}))

	for _, output := range []Output{devices, must(w.Users(ctx, Who{})), must(w.SignIns(ctx, Who{})), must(w.EndSignIn(ctx, id))} {
		table := printed(Table, output)
		if text := table + printed(JSON, output); strings.Contains(text, "\x9b") || strings.Count(table, "\n") > 2 ||
			strings.ContainsFunc(text, func(r rune) bool { return r != '\n' && !unicode.IsGraphic(r) }) {
			t.Errorf("%q", text)
		}
	}
	var decoded []Device
	if err := json.Unmarshal([]byte(printed(JSON, devices)), &decoded); err != nil || decoded[0].Name != hostile {
		t.Errorf("JSON does not keep the name: %+v, %v", decoded, err)
	}
}

func TestEveryAuditEventIsDocumented(t *testing.T) {
	page := string(must(os.ReadFile("../../docs/admin.md")))
	for _, event := range audit.Events() {
		if !strings.Contains(page, "\n| `"+string(event)+"` |") {
			t.Errorf("docs/admin.md has no row for %s", event)
		}
	}
}
