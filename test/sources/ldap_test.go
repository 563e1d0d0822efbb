//go:build e2e

package sources_test

import (
	"fmt"
	"net/http"
	"net/url"
	"strings"
	"testing"

	"github.com/sealgate/sealgate/test/internal/browser"
	"github.com/sealgate/sealgate/test/internal/slapd"
	"github.com/sealgate/sealgate/test/internal/stack"
	"github.com/sealgate/sealgate/test/internal/wait"
)

const directoryPassword = "pässword in the directory"

// office is Sealgate with three sources: local, OpenLDAP as "corp", and an htpasswd file with dave.
type office struct {
	*stack.Stack
	directory *slapd.Server
}

func startOffice(t *testing.T, realm string, more ...stack.Manifest) office {
	t.Helper()
	t.Parallel()
	o := office{directory: slapd.Start(t, slapd.Options{})}
	htpasswd := stack.Secret("basic", "auth", "dave:"+stack.PasswordHash+"\n")
	o.Stack = stack.Start(t, stack.Options{
		Realm:     often + ", " + realm,
		Manifests: manifests(append(more, o.secret(slapd.BindPassword), htpasswd)...),
		Sources: fmt.Sprintf(`{name: corp, ldap: {url: %q, timeout: 10s, caSecretRef: {name: corp, key: ca},
			bindDN: %q, bindPasswordSecretRef: {name: corp, key: password},
			users: {baseDN: %q, emailAttribute: mail}, groups: {baseDN: %q}}},
			{name: basic, htpasswd: {secretRef: {name: basic}}}`, o.directory.URL, slapd.BindDN, slapd.People, slapd.Groups),
	})
	return o
}

func (o office) secret(bindPassword string) stack.Manifest {
	return stack.Secret("corp", "ca", o.directory.CA, "password", bindPassword)
}

// try fills in the form in a new browser.
func (o office) try(t *testing.T, name, password string) (visitor, *browser.Page) {
	t.Helper()
	v := visitor{o.Browser(t), t, o.Stack}
	return v, v.Submit(v.Open(v.home()).URL, url.Values{"username": {name}, "password": {password}, "computer": {"private"}})
}

func (o office) signIn(t *testing.T, name, password string) visitor {
	t.Helper()
	v, page := o.try(t, name, password)
	v.wantApp(page, name)
	return v
}

func (o office) refuse(t *testing.T, name, password string, status int) {
	t.Helper()
	v, page := o.try(t, name, password)
	canRetry := strings.Contains(page.Body, `name="password"`) || strings.Contains(page.Text(), "Try again")
	if page.Status != status || !canRetry || strings.Contains(page.Body, slapd.Suffix) {
		t.Errorf("%q with %q: want %d and a way to try again that gives nothing away: %v", name, password, status, page)
	}
	if page := v.Do(browser.Fetch(v.home())); page.Status != http.StatusUnauthorized {
		t.Errorf("%q with %q got in: %v", name, password, page)
	}
}

func TestLDAPRefusals(t *testing.T) {
	o := startOffice(t, "")
	for _, name := range []string{"alice", "bob", "carol"} {
		o.directory.AddUser(t, name, directoryPassword)
	}
	o.directory.Disable(t, "bob")
	o.refuse(t, "alice", "wrong", http.StatusUnauthorized)
	o.refuse(t, "alice", "", http.StatusUnauthorized)
	o.refuse(t, "ali*", directoryPassword, http.StatusUnauthorized)
	o.refuse(t, "bob", directoryPassword, http.StatusUnauthorized)
	o.signIn(t, "alice", directoryPassword)

	// The directory's carol is not the local one.
	if _, page := o.try(t, "carol", directoryPassword); len(o.App.Tagged(page.Tag)) > 0 {
		t.Errorf("one source's carol passed for another's: %v", page)
	}

	// The server logs this when it checks alice's sign-in.
	o.Apply(t, o.secret("an old password"))
	o.AwaitLog(t, "bindPasswordSecretRef")
	o.refuse(t, "alice", directoryPassword, http.StatusServiceUnavailable)
	if log := o.Server.Output(); strings.Contains(log, "an old password") || strings.Contains(log, directoryPassword) {
		t.Error("a password is in the log")
	}
}

func TestLDAPChangesTakeEffectAndAnOutageDoesNot(t *testing.T) {
	o := startOffice(t, "")
	at := map[string]visitor{}
	for _, name := range []string{"alice", "removed", "disabled"} {
		o.directory.AddUser(t, name, directoryPassword)
		at[name] = o.signIn(t, name, directoryPassword)
	}
	alice := at["alice"]
	alice.await("/admin", http.StatusForbidden)
	o.directory.AddGroup(t, "ops", "alice")
	alice.await("/admin", http.StatusOK)

	o.directory.Stop(t)
	// Nobody is signing in, so it is revalidation that meets the outage.
	o.AwaitLog(t, "cannot connect")
	for name, v := range at {
		v.wantApp(v.Open(o.URL(wiki, "/")), name)
	}
	o.refuse(t, "alice", directoryPassword, http.StatusServiceUnavailable)
	o.signIn(t, "carol", stack.Password)
	o.signIn(t, "dave", stack.Password)
	if _, err := o.Admin("/readyz"); err != nil {
		t.Error(err)
	}

	o.directory.Resume(t)
	o.directory.Delete(t, slapd.UserDN("removed"))
	o.directory.Disable(t, "disabled")
	o.directory.Set(t, slapd.GroupDN("ops"), "member", slapd.BindDN)
	alice.await("/admin", http.StatusForbidden)
	alice.await("/", http.StatusOK)
	for _, v := range []visitor{at["removed"], at["disabled"]} {
		v.awaitReply(browser.Fetch(v.home()), http.StatusUnauthorized)
		if page := v.Open(o.URL(wiki, "/")); !strings.Contains(page.Body, `name="password"`) {
			t.Errorf("want the sign-in form: %v", page)
		}
	}
}

func TestChromiumWithKnownDevicesAndAutomaticSignInOverLDAP(t *testing.T) {
	realm, codes := startMail(t)
	o := startOffice(t, realm, knownDevices)
	o.directory.AddUser(t, "alice", directoryPassword, "mail: alice@example.com")
	o.directory.AddGroup(t, "ops", "alice")
	admin := o.URL(shop, "/admin?q=a%26b")
	givePassword := func(p person, password string, choices ...string) {
		t.Helper()
		p.Open(admin)
		p.Fill("#username", "Alice")
		p.Fill("#password", password)
		for _, choice := range choices {
			if !p.Has(choice + ":checked") {
				p.Click(choice)
			}
		}
		p.Follow("button.primary[type=submit]")
	}
	awaitForm := func(p person, what string) {
		t.Helper()
		wait.Until(t, what, func() error {
			if p.comeBack(admin); !p.Has("#password") {
				return fmt.Errorf("the page says %q", p.Text("body"))
			}
			return nil
		})
	}

	owner := person{t: t, c: &company{Stack: o.Stack}, name: "alice"}.at(o.Chromium(t))
	givePassword(owner, directoryPassword, private, "[name=auto_sign_in]")
	owner.wantApp(admin)
	owner.comeBack(o.URL(wiki, "/staff"))
	owner.wantApp(o.URL(wiki, "/staff"))

	// On a new device the password is not enough, and the code goes to the directory's address.
	other := owner.at(owner.NewProfile())
	givePassword(other, directoryPassword, private)
	other.passChallenge(codes)
	other.wantApp(admin)

	// A new password ends automatic sign-in, and the device stays known.
	o.directory.SetPassword(t, "alice", "a new one")
	awaitForm(owner, "the new password stops automatic sign-in")
	givePassword(owner, "a new one", private, "[name=auto_sign_in]")
	owner.wantApp(admin)
	owner.comeBack(admin)
	owner.wantApp(admin)

	o.directory.Disable(t, "alice")
	awaitForm(owner, "disabling the account stops automatic sign-in")
}
