//go:build e2e

package devices_test

import (
	"errors"
	"fmt"
	"regexp"
	"slices"
	"testing"
	"time"

	"golang.org/x/crypto/bcrypt"

	"github.com/sealgate/sealgate/test/internal/chromium"
	"github.com/sealgate/sealgate/test/internal/stack"
	"github.com/sealgate/sealgate/test/internal/wait"
)

func TestAppsThatOpenTogetherMakeOneAutomaticSignIn(t *testing.T) {
	owner := onShared(t, "tabs")
	owner.enrol(automaticBox)
	tabs := map[string]person{}
	for _, host := range []string{shop, wiki, blog} {
		tabs[owner.s.URL(host, "/page?a=1#"+host)] = owner.inNewTab()
	}
	owner.holdOnly(owner.deviceCookie())

	// Opening one after another would let each finish before the next began.
	start := time.Now().Add(500 * time.Millisecond).UnixMilli()
	for url, tab := range tabs {
		chromium.Eval[int](tab.Tab, fmt.Sprintf("setTimeout(() => location.assign(%q), %d - Date.now())", url, start))
	}
	for url, tab := range tabs {
		tab.wantApp(url)
	}
	owner.Open(owner.portal("/account"))
	owner.Want("[aria-label='This sign-in']", "Automatically")
	// The first is the manual one, whose cookies were dropped. The log also has those since ended.
	logged := len(regexp.MustCompile(`event\W+signed-in\W.*user\W+tabs\W`).FindAllString(owner.s.Server.Output(), -1))
	if listed := owner.count("#sign-ins li"); listed != 2 || logged != 2 {
		t.Errorf("%d sign-ins are live and %d were made, want 2", listed, logged)
	}

	owner.Follow(".masthead button")
	owner.Want("h1", "signed out")
	owner.comeBack()
	owner.Want("h1", "Sign in")
}

func TestWaitingTabsContinueByThemselves(t *testing.T) {
	owner := onShared(t, "waiting")
	atForm, url := owner.inNewTab(), owner.s.URL(wiki, "/s?q=a%26b#/pages/9?edit")
	atForm.Open(url)
	atForm.Want("h1", "Sign in")
	owner.enrol("[name=remember_username]")
	atForm.wantApp(url)

	owner.comeBack()
	if !owner.Has("#username[value=waiting]") || !owner.Has("[value=private]:checked") {
		t.Error("the form does not remember the user's name and computer")
	}
	owner.Look("sign-in-known")
}

func TestAutomaticSignInStopsWhenThePolicyOrThePasswordChanges(t *testing.T) {
	t.Parallel()
	options := shared.Options
	options.Manifests = append(slices.Clone(options.Manifests), stack.Users(stack.User{Username: "alice"}))
	s := stack.Start(t, options)
	owner := person{t: t, s: s, user: "alice"}.at(s.Chromium(t))
	until := func(what, selector string) {
		t.Helper()
		wait.Until(t, what, func() error {
			if owner.comeBack(); !owner.Has(selector) {
				return errors.New(owner.Text("body"))
			}
			return nil
		})
	}
	owner.enrol(automaticBox)
	owner.comeBack()
	owner.wantApp(owner.home())

	s.Apply(t, devicePolicy(false))
	until("the form appears", "#password")
	owner.Want("[role=status]", "your administrator has turned that off")
	if owner.Has(automaticBox) {
		t.Error("the form still offers automatic sign-in")
	}

	s.Apply(t, devicePolicy(true))
	until("automatic sign-in works again", "#user")

	hash, err := bcrypt.GenerateFromPassword([]byte("another password"), bcrypt.MinCost)
	if err != nil {
		t.Fatal(err)
	}
	s.Apply(t, stack.Users(stack.User{Username: "alice", PasswordHash: string(hash)}))
	until("the form appears", "#password")
	owner.wantShutOut()
}
