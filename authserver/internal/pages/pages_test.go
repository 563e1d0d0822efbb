package pages

import (
	"fmt"
	"strings"
	"testing"
)

func TestSignInForm(t *testing.T) {
	fresh, again := SignIn{}, SignIn{Username: `a"lice`, Private: true, Light: true, Error: "Wrong password."}
	for _, test := range []struct {
		page  SignIn
		tag   string
		with  attributes
		count int
	}{
		{fresh, "input", attributes{"name": "username", "autocomplete": "username", "autofocus": ""}, 1},
		{fresh, "input", attributes{"name": "password", "type": "password", "autocomplete": "current-password"}, 1},
		{fresh, "input", attributes{"name": "computer", "value": "public", "checked": ""}, 1},
		{fresh, "input", attributes{"checked": ""}, 1},
		{fresh, "input", attributes{"autofocus": ""}, 1},
		{fresh, "input", attributes{"name": "script", "type": "hidden", "value": ""}, 1},
		{fresh, "button", attributes{"aria-controls": "password", "type": "button", "hidden": ""}, 1},
		{fresh, "label", attributes{"for": "username"}, 1},
		{fresh, "label", attributes{"for": "password"}, 1},
		{fresh, "", attributes{"role": "alert"}, 0},
		{again, "input", attributes{"name": "username", "value": `a"lice`}, 1},
		{again, "input", attributes{"name": "password", "autofocus": "", "aria-describedby": "error"}, 1},
		{again, "input", attributes{"autofocus": ""}, 1},
		{again, "input", attributes{"name": "computer", "value": "private", "checked": ""}, 1},
		{again, "input", attributes{"name": "light", "value": "1", "checked": ""}, 1},
		{again, "input", attributes{"checked": ""}, 2},
		{again, "", attributes{"role": "alert", "id": "error"}, 1},
	} {
		if got := len(render(t, Brand{}, test.page).find(test.tag, test.with)); got != test.count {
			t.Errorf("%+v has %d of <%s %v>, want %d", test.page, got, test.tag, test.with, test.count)
		}
	}
}

func TestFormsPostToTheRightPlace(t *testing.T) {
	for _, test := range []struct {
		page   Page
		action string
	}{
		{SignIn{}, ""},
		{SignOut{}, ""},
		{Home{User: "alice", SignOutPath: "/sign-out"}, "/sign-out"},
		{Denied{User: "alice", SignOutPath: "/.sealgate/logout"}, "/.sealgate/logout"},
	} {
		forms := render(t, Brand{}, test.page).find("form", attributes{"method": "post"})
		if len(forms) != 1 || forms[0]["action"] != test.action {
			t.Errorf("%T has the forms %v, want one with action %q", test.page, forms, test.action)
		}
	}
}

func TestDeniedOffersNoSignOutToAStranger(t *testing.T) {
	page := render(t, Brand{}, Denied{Host: "shop.example.com", SignOutPath: "/.sealgate/logout"})
	if page.find("form", nil) != nil || strings.Contains(page.text(), "Signed in") {
		t.Errorf("the page reads: %s", page.text())
	}
}

func manyGroups(n int) (groups []string) {
	for i := range n {
		groups = append(groups, fmt.Sprintf("team-%03d", i))
	}
	return groups
}

func TestHomeFoldsALongListOfGroups(t *testing.T) {
	if render(t, Brand{}, Home{Groups: manyGroups(3)}).find("details", nil) != nil {
		t.Error("three groups are folded")
	}
	groups := manyGroups(300)
	text := render(t, Brand{}, Home{Groups: groups}).text()
	if !strings.Contains(text, "292 more") {
		t.Error("300 groups are not folded")
	}
	for _, group := range groups {
		if n := strings.Count(text, group); n != 1 {
			t.Fatalf("%s appears %d times", group, n)
		}
	}
}

func TestHomeSaysWhenThereAreNoApps(t *testing.T) {
	const empty = "No apps to show"
	if !strings.Contains(render(t, Brand{}, Home{}).text(), empty) {
		t.Error("an empty list goes unexplained")
	}
	text := render(t, Brand{}, Home{Apps: []App{{Host: "shop.example.com", URL: "https://shop.example.com/"}}}).text()
	if strings.Contains(text, empty) || strings.Count(text, "shop.example.com") != 1 {
		t.Errorf("an app with no name should show its host once: %s", text)
	}
}

func TestBrandReplacesTheName(t *testing.T) {
	if !strings.Contains(render(t, Brand{}, SignIn{}).text(), "Sealgate") {
		t.Error("the default name is missing")
	}
	if text := render(t, Brand{Name: "Acme"}, SignIn{}).text(); !strings.Contains(text, "Acme") || strings.Contains(text, "Sealgate") {
		t.Errorf("the page reads: %s", text)
	}
}
