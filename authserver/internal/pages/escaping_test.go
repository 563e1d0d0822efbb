package pages

import (
	"slices"
	"strings"
	"testing"
)

// everyPage has text in each text field and url in each URL field.
func everyPage(text, url string) []Page {
	options, items := []Option{{Value: text, Label: text, Hint: text}}, []Item{{text, text, text, []string{text}, true}}
	return []Page{
		SignIn{Sources: options, Action: url, Username: text, Destination: text, Error: text, Notice: text},
		Home{User: text, Email: text, Groups: slices.Repeat([]string{text}, 20), SignOutPath: url,
			Apps: []App{{Name: text, Description: text, URL: url, Host: "app." + text}}},
		SignOut{User: text},
		SignedOut{SignInURL: url},
		Denied{User: text, Email: text, Host: text, Explanation: text, Reason: text, SignOutPath: url, PortalURL: url},
		Problem{Title: text, Message: text, Action: &Link{Label: text, URL: url}},
		Continue{URL: url},
		Challenge{User: text, Lead: text, CodeHint: text, PasskeyOptions: "/" + text, Sends: options, Questions: []string{text}, Error: text, Notice: text,
			Watch: Watch{Path: "/" + text, Mark: text, URL: url}},
		OneTimeLink{Action: url, Code: text},
		Remember{Replaceable: options, Today: text, LastDay: text, Until: text, SignIns: text, OfferAutomatic: true, Error: text},
		Account{Path: "/account", User: text, Email: text, Facts: []Fact{{text, text}}, TracksDevices: true, Devices: items, SignIns: items,
			Factors: []Factor{{text, text, text, text, &Link{text, url}}}, Challenges: options, OfferAutomatic: true, AutomaticHint: text,
			Error: text, Notice: text, SignOutPath: url},
		SetUpTOTP{QR: text, Secret: text, State: text, Error: text, Back: url},
		RecoveryCodes{Codes: []string{text}, Back: url},
		SetUpQuestions{Rows: [][]Option{options}, Error: text, Back: url},
	}
}

func TestEveryTemplateIsTested(t *testing.T) {
	if pages, files := len(everyPage("", "")), len(templates()); pages != files {
		t.Errorf("everyPage has %d pages for %d templates", pages, files)
	}
}

func TestHostileTextStaysText(t *testing.T) {
	const plain, hostile = "PLAIN", `"'></title><script>alert(1)</script><img src=x onerror=alert(1)>&amp;{{.}}`
	harmless := everyPage(plain, "/")
	for i, page := range everyPage(hostile, "/"+hostile) {
		got, want := render(t, Brand{Name: hostile}, page), render(t, Brand{Name: plain}, harmless[i])
		if !slices.Equal(got.shape(), want.shape()) {
			t.Errorf("%T: the text changed the markup:\n%v\nwant\n%v", page, got.shape(), want.shape())
		}
		if n, m := strings.Count(got.text(), hostile), strings.Count(want.text(), plain); n != m || n == 0 {
			t.Errorf("%T shows the text %d times, want %d", page, n, m)
		}
	}
}

func TestScriptURLsAreNeutralised(t *testing.T) {
	for _, url := range []string{"javascript:alert(1)", " JaVa\tScript:alert(1)", "javascript://https://%0aalert(1)", "data:text/html,alert(1)", "'javascript:alert(1)'"} {
		for _, page := range everyPage("text", url) {
			if body := respond(t, get("/"), Brand{}, page).Body.String(); strings.Contains(body, "alert(1") || strings.Contains(body, "alert%28") {
				t.Errorf("%T kept %q", page, url)
			}
		}
		if found := render(t, Brand{}, Continue{URL: url}).find("meta", attributes{"http-equiv": "refresh"}); found != nil {
			t.Errorf("Continue to %q refreshes: %v", url, found)
		}
	}
}

func TestContinueKeepsItsURLByteForByte(t *testing.T) {
	for _, url := range []string{`https://a.example/x;y='z'?q="1"&amp;r=%2f%2F(+)|{}&copy=%zz;url=b`, "http://a.localhost:8080/", "/continue?rd=a%20b"} {
		page := render(t, Brand{}, Continue{URL: url})
		if page.find("meta", attributes{"http-equiv": "refresh", "content": "0;url=" + url}) == nil || page.find("a", attributes{"href": url}) == nil {
			t.Errorf("%s became %v and %v", url, page.find("meta", attributes{"http-equiv": "refresh"}), page.find("a", nil))
		}
	}
}

func TestPagesNeedNothingThatThePolicyForbids(t *testing.T) {
	for _, page := range everyPage("text", "/") {
		doc := render(t, Brand{}, page)
		for _, name := range doc.shape() {
			if name == "<style" || name == "style" || strings.HasPrefix(name, "on") {
				t.Errorf("%T has an inline %s", page, name)
			}
		}
		for tag, attribute := range map[string]string{"script": "src", "img": "src", "link": "href"} {
			for _, element := range doc.find(tag, nil) {
				if !strings.HasPrefix(element[attribute], AssetPrefix) {
					t.Errorf("%T has a %s that is not an asset: %v", page, tag, element)
				}
			}
		}
	}
}
