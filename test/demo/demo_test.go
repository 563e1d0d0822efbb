//go:build e2e

// Package demo_test follows `sealgate demo` in a real browser, as a newcomer would.
package demo_test

import (
	"fmt"
	"net/http"
	"regexp"
	"strings"
	"testing"

	"github.com/sealgate/sealgate/test/internal/binary"
	"github.com/sealgate/sealgate/test/internal/chromium"
	"github.com/sealgate/sealgate/test/internal/process"
	"github.com/sealgate/sealgate/test/internal/wait"
)

func TestMain(m *testing.M) { binary.Main(m) }

// visit is a browser, and what the demo printed.
type visit struct {
	*chromium.Tab
	t                                   *testing.T
	demo                                *process.Process
	index, shop, wiki, portal, password string
}

func newVisit(t *testing.T) visit {
	t.Parallel()
	demo := process.Start(t, "the demo", binary.Command(t, "demo", "--port", "0"))
	demo.Await(t, "it prints its instructions", func() error { return contains(demo.Output(), "Ctrl+C") })
	after := func(label string) string {
		match := regexp.MustCompile(label + ` +(\S+)`).FindStringSubmatch(demo.Output())
		if match == nil {
			t.Fatalf("the instructions lack %q", label)
		}
		return match[1]
	}
	return visit{chromium.Start(t, chromium.Options{}).Strict(), t, demo, after("Open"), after("Shop:"), after("Wiki:"), after("Portal:"), after("Password:")}
}

func contains(text, want string) error {
	if !strings.Contains(text, want) {
		return fmt.Errorf("%q is not in %q", want, text)
	}
	return nil
}

func (v visit) signIn(user string) {
	v.t.Helper()
	v.Type("#username", user)
	v.Type("#password", v.password)
	v.Follow("button[type=submit]")
}

func (v visit) look(name string) {
	v.t.Helper()
	v.Look("demo-" + name)
}

func TestTheTour(t *testing.T) {
	v := newVisit(t)
	v.Open(v.index)
	v.Follow("a.shop")
	v.Want("main", "Acme Shop")
	v.look("sign-in")
	v.Click("[value=private]")
	v.signIn("alice")
	v.Want("h1", "Hello, alice")
	v.Want("#X-Auth-Computer", "private")
	v.Want("#X-Auth-Client", "full")

	first := v.Text("#key")
	wait.Until(t, "the open page shows a new key", func() error {
		if v.Text("#key") == first {
			return fmt.Errorf("still %s", first)
		}
		return nil
	})

	v.Follow("#other-app")
	v.Follow("a[href='/admin']")
	v.Want("main", "wiki.globex.localhost/admin")

	other := v
	other.Tab = v.NewTab()
	other.Open(v.portal)
	other.Want("nav", "Globex Wiki")
	other.look("home")
	other.Open(v.shop + ".sealgate/logout")
	other.look("sign-out")
	other.Follow("button[type=submit]")
	other.Want("h1", "signed out")
	other.look("signed-out")

	wait.Until(t, "the wiki notices the sign-out", func() error { return contains(v.Text("#notice"), "no longer valid") })
	v.Follow("#notice a")
	v.Want("h1", "Sign in")
}

func TestRefusalsExplainThemselves(t *testing.T) {
	v := newVisit(t)
	v.Open(v.shop + "public")
	v.Want("h1", "Hello, stranger")
	if status := v.Open(v.portal + "sign-in?rd=http://elsewhere.localhost/"); status != http.StatusBadRequest {
		t.Errorf("a foreign return URL gave %d", status)
	}
	v.look("problem")

	v.Open(v.shop + "admin#part")
	v.Type("#username", "bob")
	v.Type("#password", "wrong")
	v.Click("[data-reveal]")
	if !v.Has("#password[type=text]") {
		t.Error("the password is not shown")
	}
	v.Follow("button[type=submit]")
	if !v.Has("[role=alert]") || !v.Has("#password[type=password][autofocus]") {
		t.Error("a wrong password should give an alert and an empty password field")
	}
	v.look("wrong-password")

	v.Type("#password", v.password)
	if status := v.Follow("button[type=submit]"); status != http.StatusForbidden || v.URL() != v.shop+"admin#part" {
		t.Errorf("bob got %d at %s", status, v.URL())
	}
	v.Want("main", "bob@example.com")
	v.look("denied")
	v.Follow("button[type=submit]")
	v.Want("h1", "signed out")
}

func TestEverythingWorksWithoutScript(t *testing.T) {
	v := newVisit(t)
	v.DisableScript()
	v.Open(v.wiki)
	if !v.Has("[data-reveal][hidden]") {
		t.Error("the form offers a button that needs script")
	}
	v.signIn("alice")
	v.Want("#X-Auth-Client", "light")
	v.Want("#X-Auth-Computer", "public")

	first := v.Text("#key")
	wait.Until(t, "a reload shows a new key", func() error {
		if v.Follow("#reload a"); v.Text("#key") == first {
			return fmt.Errorf("still %s", first)
		}
		return nil
	})
	v.Follow("#other-app")
	v.Want("h1", "Hello, alice")
	v.Follow("#sign-out")
	v.Want("h1", "signed out")
}
