package admin

import (
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/sealgate/sealgate/authserver/internal/factor"
	"github.com/sealgate/sealgate/authserver/internal/identity"
	"github.com/sealgate/sealgate/authserver/internal/profile"
	"github.com/sealgate/sealgate/authserver/internal/store"
	"github.com/sealgate/sealgate/authserver/internal/token"
)

func TestEndingTouchesOnlyWhatWasNamed(t *testing.T) {
	w, ctx := newWorld(t), t.Context()
	alice, bob := w.addUser("local", "", "alice"), w.addUser("local", "", "bob")
	laptop, phone, tablet := w.addDevice(alice, "laptop"), w.addDevice(alice, "phone"), w.addDevice(alice, "tablet")
	ids := []string{w.addSignIn(alice, laptop), w.addSignIn(alice, phone), w.addSignIn(alice, tablet), w.addSignIn(bob, w.addDevice(bob, "desk"))}
	wantLeft := func(count int) {
		t.Helper()
		var open []string
		for _, signIn := range must(w.SignIns(ctx, Who{})) {
			open = append(open, signIn.ID)
		}
		armed := slices.DeleteFunc(must(w.Devices(ctx, Who{})), func(d Device) bool { return !d.Automatic })
		slices.Sort(open)
		if !slices.Equal(open, slices.Sorted(slices.Values(ids[len(ids)-count:]))) || len(armed) != count {
			t.Errorf("want the last %d of %v, each armed: %v, %+v", count, ids, open, armed)
		}
	}
	wantLeft(4)

	must(w.EndSignIn(ctx, ids[0]))
	wantLeft(3)
	w.wantAudit("alice sign-in-ended", "alice automatic-disarmed")

	must(w.RemoveDevice(ctx, phone.String()))
	wantLeft(2)
	w.wantAudit("alice device-removed", "alice sign-in-ended")

	must(w.SignOut(ctx, Who{Name: "alice"}))
	wantLeft(1)
	w.wantAudit("alice automatic-disarmed", "alice sign-in-ended")
	if p := w.profile(alice); p.Device(phone) != nil || len(p.Devices) != 2 {
		t.Errorf("want all but the phone: %+v", p.Devices)
	}
}

func TestLockAndUnlock(t *testing.T) {
	w, ctx, who := newWorld(t), t.Context(), Who{Name: "alice"}
	alice := w.addUser("local", "", "alice")
	w.addSignIn(alice, identity.DeviceID{})
	w.change(alice, func(tx *store.AccountTx) { tx.Profile.Failures.Add(time.Hour, start) })

	for _, want := range []string{"Locked alice (local), and ended 1 sign-in.\n", "alice (local) was locked already.\n"} {
		if got := printed(Table, must(w.Lock(ctx, who))); got != want {
			t.Errorf("got %q, want %q", got, want)
		}
	}
	w.wantAudit("alice account-locked", "alice sign-in-ended")
	if u := must(w.Users(ctx, who))[0]; !u.Locked || u.LockCause != "admin" || u.SignIns != 0 || u.FailedChallenges != 1 {
		t.Errorf("after the lock: %+v", u)
	}
	if got := printed(Table, must(w.IssueCode(ctx, who, time.Hour))); !strings.Contains(got, "warning: the account is locked") {
		t.Errorf("a code for a locked account: %q", got)
	}
	w.wantAudit("alice code-issued")

	w.change(alice, func(tx *store.AccountTx) { tx.Profile.Failures.Add(time.Hour, start) })
	must(w.Unlock(ctx, who))
	w.wantAudit("alice account-unlocked")
	if u := must(w.Users(ctx, who))[0]; u.Locked || u.FailedChallenges != 0 {
		t.Errorf("after unlocking: %+v", u)
	}
}

func TestCodesAndFactors(t *testing.T) {
	w, ctx, who := newWorld(t), t.Context(), Who{Name: "alice"}
	alice, bob := w.addUser("local", "", "alice"), w.addUser("local", "", "bob")
	for _, key := range []identity.Key{alice, bob} {
		w.change(key, func(tx *store.AccountTx) { tx.Profile.Factors = profile.Factors{TOTP: &factor.TOTP{}} })
	}
	replaced, code := must(w.IssueCode(ctx, who, time.Hour)).Code, must(w.IssueCode(ctx, who, 10*time.Minute)).Code
	works := func(key identity.Key, code string, after time.Duration) bool {
		return w.profile(key).UseAdminCode(code, start.Add(after))
	}
	if !works(alice, code, 9*time.Minute) || works(alice, code, 10*time.Minute) || works(alice, replaced, 0) || works(bob, code, 0) {
		t.Error("want only the latest code to work, for alice, for ten minutes")
	}
	must(w.ResetFactors(ctx, who))
	if works(alice, code, 0) || w.profile(alice).Factors.TOTP != nil || w.profile(bob).Factors.TOTP == nil {
		t.Error("want alice's factors gone, and bob's kept")
	}
	w.wantAudit("alice code-issued", "alice code-issued", "alice factors-reset")
}

func TestNames(t *testing.T) {
	w := newWorld(t)
	w.addUser("local", "", "alice")
	w.addUser("corp", "corp:", "Alice")
	w.addUser("corp", "corp:", "Straße")
	for who, want := range map[Who]string{
		{Name: "ALICE", Source: "local"}: "alice",
		{Name: "alice", Source: "corp"}:  "corp:Alice",
		{Name: "corp:Alice"}:             "corp:Alice",
		{Name: "CORP:alice"}:             "corp:Alice",
		{Name: " ｓtrasse "}:              "corp:Straße",
	} {
		if got, err := w.Users(t.Context(), who); err != nil || len(got) != 1 || got[0].User != want {
			t.Errorf("%+v: got %+v, %v; want %s", who, got, err, want)
		}
	}
	if got := must(w.Users(t.Context(), Who{Source: "corp"})); len(got) != 2 {
		t.Errorf("corp's users: %+v", got)
	}
}

func TestUsersWhoHaveNeverSignedIn(t *testing.T) {
	w := newWorld(t)
	w.addUser("corp", "corp:", "alice")
	for who, want := range map[Who]identity.Key{
		{Name: "Bob", Source: "local"}:                   {Source: "local", Subject: "bob"},
		{Name: "corp:Carol", Source: "corp"}:             {Source: "corp", Subject: "carol"},
		{Name: "alice", Source: "next", NewSource: true}: {Source: "next", Subject: "alice"},
	} {
		if result := must(w.Lock(t.Context(), who)); len(result.Warnings) != 1 || w.profile(want).Lock == nil {
			t.Errorf("%+v: want a warning, and %v locked: %+v", who, want, result)
		}
		if must(w.Unlock(t.Context(), who)); w.profile(want).Lock != nil {
			t.Errorf("%+v does not unlock what it locked", who)
		}
	}
}

func TestRefusalsSayTheFixAndChangeNothing(t *testing.T) {
	w, ctx := newWorld(t), t.Context()
	alice := w.addUser("local", "", "alice")
	w.addUser("corp", "corp:", "alice")
	w.addSignIn(alice, w.addDevice(alice, "laptop"))
	ended := w.addSignIn(alice, identity.DeviceID{}, func(s *store.SignIn) { s.Revoked = true })
	state := func() string {
		return printed(JSON, must(w.Users(ctx, Who{}))) + printed(JSON, must(w.Devices(ctx, Who{})))
	}
	before, local := state(), Who{Name: "alice", Source: "local"}

	for i, refusal := range []struct {
		err  error
		want string
	}{
		{errOf(w.Lock(ctx, Who{Name: "alice"})), "add --source corp or --source local"},
		{errOf(w.SignIns(ctx, Who{Name: "alice"})), "add --source corp or --source local"},
		{errOf(w.Lock(ctx, Who{Name: "bob"})), "never signed in, add --source"},
		{errOf(w.IssueCode(ctx, Who{Name: "bob"}, time.Hour)), "never signed in, add --source"},
		{errOf(w.Lock(ctx, Who{Name: "alice", Source: "locl"})), "did you mean --source corp or --source local?"},
		{errOf(w.Lock(ctx, Who{Name: "bob", Source: "Local"})), "cannot be a source's name"},
		{errOf(w.Lock(ctx, Who{Source: "local"})), "not a user name"},
		{errOf(w.Lock(ctx, Who{Name: "bob\x1b[2J", Source: "local"})), `"bob\x1b[2J" is not a user name`},
		{errOf(w.Unlock(ctx, Who{Name: "bob", Source: "local"})), "sealgate admin users"},
		{errOf(w.SignOut(ctx, Who{Name: "bob", Source: "local"})), "sealgate admin users"},
		{errOf(w.ResetFactors(ctx, Who{Name: "corp:alice", Source: "local"})), "did you mean --source corp?"},
		{errOf(w.Devices(ctx, Who{Name: "bob"})), "sealgate admin users"},
		{errOf(w.IssueCode(ctx, local, time.Second)), "from 1m to 720h"},
		{errOf(w.IssueCode(ctx, local, 721*time.Hour)), "from 1m to 720h"},
		{errOf(w.EndSignIn(ctx, "alice")), "sealgate admin sign-out USER"},
		{errOf(w.EndSignIn(ctx, strings.Repeat("a", 32))), "there is no sign-in"},
		{errOf(w.EndSignIn(ctx, ended)), "has ended already"},
		{errOf(w.RemoveDevice(ctx, "")), "16 hex digits"},
		{errOf(w.RemoveDevice(ctx, strings.Repeat("a", 16))), "there is no device"},
	} {
		if refusal.err == nil || !strings.Contains(refusal.err.Error(), refusal.want) {
			t.Errorf("%d: got %v, want %q", i, refusal.err, refusal.want)
		}
	}
	if after := state(); after != before {
		t.Errorf("before: %s\nafter: %s", before, after)
	}
	w.wantAudit()
}

func TestListsSpanTheStoresPages(t *testing.T) {
	w := newWorld(t)
	alice := w.addUser("local", "", "alice")
	w.addSignIn(w.addUser("corp", "", "bob"), identity.DeviceID{})
	w.change(alice, func(tx *store.AccountTx) {
		for i := range 600 {
			id := identity.SignInID{1, byte(i >> 8), byte(i)}
			account := identity.Account{User: identity.User{Source: alice.Source}, Subject: alice.Subject}
			tx.PutSignIn(token.New().Digest(), &store.SignIn{ID: id, Account: account, ExpiresAt: start.Add(time.Hour)})
		}
	})
	if got := len(must(w.SignIns(t.Context(), Who{Source: "local"}))); got != 600 {
		t.Errorf("got %d of 600", got)
	}
}
