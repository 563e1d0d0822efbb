package demo

import (
	"context"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"log/slog"
	"maps"
	"net"
	"net/http"
	"net/http/cookiejar"
	"net/url"
	"os"
	"path/filepath"
	"regexp"
	"strings"
	"testing"
	"time"
)

// patience is reached only when something is broken.
const patience = 90 * time.Second

// start runs a demo until the test ends, and checks that it leaves nothing behind.
func start(t *testing.T) Guide {
	t.Helper()
	ready, done := make(chan Guide, 1), make(chan error, 1)
	logger := slog.New(slog.NewTextHandler(t.Output(), &slog.HandlerOptions{Level: slog.LevelWarn}))
	go func() { done <- Run(t.Context(), Config{Logger: logger, Ready: func(g Guide) { ready <- g }}) }()
	select {
	case guide := <-ready:
		t.Cleanup(func() {
			if err := <-done; err != nil {
				t.Errorf("stopping: %v", err)
			}
			if _, err := os.Stat(filepath.Dir(guide.ConfigDir)); !errors.Is(err, fs.ErrNotExist) {
				t.Errorf("the demo's folder is still there: %v", err)
			}
		})
		return guide
	case err := <-done:
		t.Fatalf("the demo stopped: %v", err)
	case <-time.After(patience):
		t.Fatal("the demo never became ready")
	}
	return Guide{}
}

// browser keeps cookies and follows redirects. Whatever the host, it dials the demo.
type browser struct {
	t      *testing.T
	client *http.Client
}

func newBrowser(t *testing.T, guide Guide) browser {
	jar, _ := cookiejar.New(nil)
	transport := &http.Transport{DialContext: func(ctx context.Context, network, _ string) (net.Conn, error) {
		return new(net.Dialer).DialContext(ctx, network, fmt.Sprintf("127.0.0.1:%d", guide.Port))
	}}
	t.Cleanup(transport.CloseIdleConnections)
	return browser{t, &http.Client{Jar: jar, Transport: transport, Timeout: patience}}
}

type page struct {
	url, body string
	status    int
	header    http.Header
}

// text is the content of the element with an id.
func (p page) text(id string) string {
	if match := regexp.MustCompile(`id="` + id + `">([^<]*)<`).FindStringSubmatch(p.body); match != nil {
		return match[1]
	}
	return ""
}

func (p page) asksForPassword() bool { return strings.Contains(p.body, `name="password"`) }

func (b browser) do(method, url, form string, header http.Header) page {
	b.t.Helper()
	request, err := http.NewRequest(method, url, strings.NewReader(form))
	if err != nil {
		b.t.Fatal(err)
	}
	request.Header.Set("Accept", "text/html")
	maps.Copy(request.Header, header)
	response, err := b.client.Do(request)
	if err != nil {
		b.t.Fatal(err)
	}
	defer response.Body.Close()
	body, err := io.ReadAll(response.Body)
	if err != nil {
		b.t.Fatal(err)
	}
	return page{response.Request.URL.String(), string(body), response.StatusCode, response.Header}
}

func (b browser) get(url string) page {
	b.t.Helper()
	return b.do(http.MethodGet, url, "", nil)
}

func (b browser) post(url string, form url.Values) page {
	b.t.Helper()
	return b.do(http.MethodPost, url, form.Encode(), http.Header{"Content-Type": {"application/x-www-form-urlencoded"}})
}

func (b browser) signIn(app, user, password string) page {
	b.t.Helper()
	form := b.get(app)
	if !form.asksForPassword() {
		b.t.Fatalf("%s did not ask for a sign-in: %+v", app, form)
	}
	return b.post(form.url, url.Values{"username": {user}, "password": {password}})
}

func TestDemo(t *testing.T) {
	guide := start(t)
	shop, wiki := guide.ShopURL(), guide.WikiURL()
	forged := http.Header{"X-Auth-User": {"alice"}, "X-Auth-Groups": {"ops"}}

	t.Run("the index links to the apps and keeps the password", func(t *testing.T) {
		for _, index := range []string{guide.IndexURL(), guide.url("127.0.0.1")} {
			body := newBrowser(t, guide).get(index).body
			if !strings.Contains(body, `href="`+shop+`"`) || !strings.Contains(body, `href="`+wiki+`"`) || strings.Contains(body, guide.Password) {
				t.Errorf("%s reads: %s", index, body)
			}
		}
	})

	t.Run("one sign-in opens both apps and one sign-out closes them", func(t *testing.T) {
		b := newBrowser(t, guide)
		const query = "?a=1;b=%2f&c"
		if got := b.signIn(shop+query, "alice", guide.Password); got.url != shop+query || got.text("X-Auth-User") != "alice" {
			t.Fatalf("the sign-in led to %+v", got)
		}
		if got := b.get(wiki + "admin"); got.text("X-Auth-Groups") != "ops,staff" {
			t.Fatalf("the wiki gave %+v", got)
		}
		b.post(wiki+".sealgate/logout", nil)
		eventually(t, "both apps ask again", func() bool { return b.get(shop).asksForPassword() && b.get(wiki).asksForPassword() })
	})

	t.Run("a wrong password is refused", func(t *testing.T) {
		b := newBrowser(t, guide)
		if got := b.signIn(shop, "alice", guide.Password+"x"); got.status != http.StatusUnauthorized || !b.get(shop).asksForPassword() {
			t.Errorf("got %+v", got)
		}
	})

	t.Run("a forged identity is worth nothing", func(t *testing.T) {
		b := newBrowser(t, guide)
		if got := b.do(http.MethodGet, shop+"admin", "", forged); !got.asksForPassword() {
			t.Errorf("the admin page gave %+v", got)
		}
		if got := b.do(http.MethodGet, shop+"public", "", forged); got.text("X-Auth-User") != "-" || got.text("X-Auth-Groups") != "-" {
			t.Errorf("the public page gave %+v", got)
		}
	})

	t.Run("bob is refused on the admin path", func(t *testing.T) {
		b := newBrowser(t, guide)
		if got := b.signIn(shop, "bob", guide.Password); got.text("X-Auth-User") != "bob" {
			t.Fatalf("the sign-in led to %+v", got)
		}
		for _, path := range []string{"admin", "%61dmin", "public/../admin"} {
			if got := b.do(http.MethodGet, shop+path, "", forged); got.status != http.StatusForbidden || !strings.Contains(got.body, "bob@example.com") {
				t.Errorf("/%s gave %+v", path, got)
			}
		}
	})

	t.Run("only the demo's own pages can use its switch and its thief", func(t *testing.T) {
		b := newBrowser(t, guide)
		crossSite := http.Header{"Content-Type": {"application/x-www-form-urlencoded"}, "Sec-Fetch-Site": {"cross-site"}}
		for _, target := range []string{guide.IndexURL() + "mode", guide.ThiefURL()} {
			if got := b.do(http.MethodPost, target, "mode=Enforce&user=alice", crossSite); got.status != http.StatusForbidden {
				t.Errorf("%s gave %+v", target, got)
			}
		}
		if got := b.post(guide.IndexURL()+"mode", url.Values{"mode": {"Enforce\n  other: field"}}); got.status != http.StatusBadRequest || guide.mode() != "Observe" {
			t.Errorf("a made-up mode gave %d, and the mode is %q", got.status, guide.mode())
		}
	})

	t.Run("the response that refreshes the cookie shows the new key", func(t *testing.T) {
		b := newBrowser(t, guide)
		b.signIn(shop, "alice", guide.Password)
		first := b.get(shop)
		var next page
		eventually(t, "the cookie is refreshed", func() bool {
			next = b.get(shop)
			return next.header.Get("Set-Cookie") != ""
		})
		key := next.text("key")
		if info := b.get(shop + ".sealgate/userinfo").body; key == "" || key == first.text("key") || !strings.Contains(info, `"`+key+`"`) {
			t.Errorf("the page showed key %q, then %q; the browser's cookie is %s", first.text("key"), key, info)
		}
	})
}

func eventually(t *testing.T, what string, done func() bool) {
	t.Helper()
	for deadline := time.Now().Add(patience); !done(); time.Sleep(100 * time.Millisecond) {
		if time.Now().After(deadline) {
			t.Fatalf("waited %v until %s", patience, what)
		}
	}
}
