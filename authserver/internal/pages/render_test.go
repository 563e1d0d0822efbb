package pages

import (
	"bytes"
	"compress/gzip"
	"fmt"
	"io"
	"net/http"
	"net/http/httptest"
	"slices"
	"strconv"
	"strings"
	"testing"

	"golang.org/x/net/html"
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

func respond(t *testing.T, r *http.Request, brand Brand, page Page) *httptest.ResponseRecorder {
	t.Helper()
	w := httptest.NewRecorder()
	if err := Render(w, r, http.StatusForbidden, brand, page); err != nil {
		t.Fatal(err)
	}
	return w
}

func get(path string) *http.Request { return httptest.NewRequest(http.MethodGet, path, nil) }

// document is a page as a browser parses it.
type document struct{ root *html.Node }

func render(t *testing.T, brand Brand, page Page) document {
	t.Helper()
	root, err := html.Parse(respond(t, get("/"), brand, page).Body)
	if err != nil {
		t.Fatal(err)
	}
	return document{root}
}

type attributes = map[string]string

// find returns the elements with a tag, or any for "", that have the wanted attributes.
func (d document) find(tag string, want attributes) (found []attributes) {
	for n := range d.root.Descendants() {
		if n.Type != html.ElementNode || tag != "" && n.Data != tag {
			continue
		}
		have, matched := attributes{}, 0
		for _, a := range n.Attr {
			have[a.Key] = a.Val
			if value, ok := want[a.Key]; ok && value == a.Val {
				matched++
			}
		}
		if matched == len(want) {
			found = append(found, have)
		}
	}
	return found
}

// shape lists the elements and their attributes' names.
func (d document) shape() (shape []string) {
	for n := range d.root.Descendants() {
		if n.Type == html.ElementNode {
			shape = append(shape, "<"+n.Data)
			for _, a := range n.Attr {
				shape = append(shape, a.Key)
			}
		}
	}
	return shape
}

func (d document) text() string {
	var text strings.Builder
	for n := range d.root.Descendants() {
		if n.Type == html.TextNode {
			text.WriteString(n.Data)
		}
	}
	return text.String()
}

func gunzip(t *testing.T, body io.Reader) []byte {
	t.Helper()
	z, err := gzip.NewReader(body)
	if err != nil {
		t.Fatal(err)
	}
	data, err := io.ReadAll(z)
	if err != nil {
		t.Fatal(err)
	}
	return data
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

func TestPagesCarryStrictHeaders(t *testing.T) {
	w := respond(t, get("/"), Brand{}, SignIn{})
	if w.Code != http.StatusForbidden {
		t.Errorf("status = %d", w.Code)
	}
	for name, want := range map[string]string{
		"Cache-Control":          "no-store",
		"Content-Type":           "text/html; charset=utf-8",
		"Referrer-Policy":        "same-origin",
		"Vary":                   "Accept-Encoding",
		"X-Content-Type-Options": "nosniff",
		"X-Frame-Options":        "DENY",
	} {
		if got := w.Header().Get(name); got != want {
			t.Errorf("%s = %q, want %q", name, got, want)
		}
	}
	policy := strings.Split(w.Header().Get("Content-Security-Policy"), "; ")
	for _, want := range []string{"default-src 'none'", "script-src 'self'", "style-src 'self'", "img-src 'self'", "base-uri 'none'", "frame-ancestors 'none'"} {
		if !slices.Contains(policy, want) {
			t.Errorf("the policy %q lacks %q", policy, want)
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

func TestPagesAreCompressedOnlyWhenAccepted(t *testing.T) {
	plain := respond(t, get("/"), Brand{}, SignIn{}).Body.Bytes()
	for accept, want := range map[string]bool{
		"gzip": true, "br, GZIP ; q=0.5": true, "*": true, "*;q=0, gzip": true,
		"": false, "br": false, "notgzip": false, "gzip;q=0": false, "gzip; Q=0.000": false,
		"*, gzip;q=0": false, "*;q=0": false, "gzip;q=x": false,
	} {
		r := get("/")
		r.Header.Set("Accept-Encoding", accept)
		w := respond(t, r, Brand{}, SignIn{})
		body := w.Body.Bytes()
		if length := w.Header().Get("Content-Length"); length != strconv.Itoa(len(body)) {
			t.Errorf("%q: Content-Length is %s for %d bytes", accept, length, len(body))
		}
		if got := w.Header().Get("Content-Encoding") == "gzip"; got != want {
			t.Errorf("%q: compressed = %v", accept, got)
			continue
		}
		if want {
			body = gunzip(t, w.Body)
		}
		if !bytes.Equal(body, plain) {
			t.Errorf("%q: the page differs", accept)
		}
	}
}

func TestHeadHasNoBody(t *testing.T) {
	if w := respond(t, httptest.NewRequest(http.MethodHead, "/", nil), Brand{}, SignIn{}); w.Body.Len() != 0 {
		t.Errorf("got %d bytes", w.Body.Len())
	}
}

// mislabelled lacks the fields that its template reads.
type mislabelled struct{}

func (mislabelled) file() string { return Home{}.file() }

func TestAFailedRenderWritesNothing(t *testing.T) {
	w := httptest.NewRecorder()
	if err := Render(w, get("/"), http.StatusOK, Brand{}, mislabelled{}); err == nil || w.Body.Len() != 0 || len(w.Header()) != 0 {
		t.Errorf("error %v, headers %v, body %q", err, w.Header(), w.Body)
	}
}

func manyGroups(n int) (groups []string) {
	for i := range n {
		groups = append(groups, fmt.Sprintf("team-%03d", i))
	}
	return groups
}
