package admin

import (
	"cmp"
	"context"
	"io"
	"log/slog"
	"net"
	"net/http"
	"net/http/cookiejar"
	"net/url"
	"os"
	"path/filepath"
	"strings"
	"testing"
	"time"

	"github.com/sealgate/sealgate/authserver"
	"github.com/sealgate/sealgate/authserver/internal/snapshot/snapshottest"
	"github.com/sealgate/sealgate/internal/surface"
)

const shopURL = "http://shop.example.com/"

// server is a real one, which challenges every new device.
type server struct {
	authserver.Config
	t       *testing.T
	logPath string
}

func startServer(t *testing.T) server {
	listen := func() net.Listener { return must(net.Listen("tcp", "127.0.0.1:0")) }
	log := must(os.Create(filepath.Join(t.TempDir(), "log")))
	s := server{t: t, logPath: log.Name(), Config: authserver.Config{
		ConfigDir: t.TempDir(), DataDir: t.TempDir(), Namespace: "sealgate",
		Check: listen(), Portal: listen(), Admin: listen(), Logger: slog.New(slog.NewTextHandler(log, nil)),
	}}
	must(0, os.WriteFile(filepath.Join(s.ConfigDir, "all.yaml"), []byte(strings.Join([]string{
		snapshottest.KeyStores, snapshottest.Users,
		strings.Replace(snapshottest.Realm, "https:", "http:", 1) + "  allowInsecureHTTP: true\n  devicePolicy: default\n",
		snapshottest.DevicePolicy("recognition: {mode: Enforce, enrollFirstSilently: false}"),
		snapshottest.Domain("example.com", "allowedNamespaces: [shop]"),
		snapshottest.Policy("shop", "shop", "hosts: [shop.example.com], rules: [{allow: {authenticated: true}}]"),
	}, "\n---\n")), 0o600))

	done := make(chan error, 1)
	go func() { done <- authserver.Run(t.Context(), s.Config) }()
	t.Cleanup(func() {
		if err := cmp.Or(<-done, log.Close()); err != nil {
			t.Error(err)
		}
	})
	s.eventually("readiness", func() bool {
		response, err := http.Get("http://" + s.Admin.Addr().String() + "/readyz")
		return err == nil && response.Body.Close() == nil && response.StatusCode == http.StatusOK
	})
	return s
}

func (s server) log() string { return string(must(os.ReadFile(s.logPath))) }

func (s server) eventually(what string, holds func() bool) {
	s.t.Helper()
	for deadline := time.Now().Add(20 * time.Second); !holds(); time.Sleep(10 * time.Millisecond) {
		if time.Now().After(deadline) {
			s.t.Fatalf("gave up waiting for %s; the log:\n%s", what, s.log())
		}
	}
}

// signIn uses a new browser. It returns the last page, and the shop's cookies.
func (s server) signIn(user, code string) (page string, cookies []*http.Cookie) {
	transport := &http.Transport{DisableKeepAlives: true, DialContext: func(ctx context.Context, network, _ string) (net.Conn, error) {
		return new(net.Dialer).DialContext(ctx, network, s.Portal.Addr().String())
	}}
	browser := &http.Client{Transport: transport, Jar: must(cookiejar.New(nil)), CheckRedirect: func(next *http.Request, _ []*http.Request) error {
		if next.URL.String() == shopURL {
			return http.ErrUseLastResponse
		}
		return nil
	}}
	at := shopURL + ".sealgate/start?rd=" + url.QueryEscape(shopURL)
	load := func(method string, form url.Values) {
		request := must(http.NewRequestWithContext(s.t.Context(), method, at, strings.NewReader(form.Encode())))
		request.Header = http.Header{"Accept": {"text/html"}, "Content-Type": {"application/x-www-form-urlencoded"}}
		response, err := browser.Do(request)
		if err != nil {
			s.t.Fatal(err)
		}
		defer response.Body.Close()
		at, page = response.Request.URL.String(), string(must(io.ReadAll(response.Body)))
	}
	load(http.MethodGet, nil)
	load(http.MethodPost, url.Values{"username": {user}, "password": {snapshottest.Password}})
	if strings.Contains(page, `name="code"`) {
		load(http.MethodPost, url.Values{"code": {code}})
	}
	return page, browser.Jar.Cookies(must(url.Parse(shopURL)))
}

func (s server) check(cookies []*http.Cookie) (status int) {
	request := must(http.NewRequestWithContext(s.t.Context(), http.MethodGet, "http://"+s.Check.Addr().String()+"/check/nginx/shop/shop", nil))
	request.Header.Set(surface.HeaderOriginalURL, shopURL)
	request.Header.Set(surface.HeaderOriginalMethod, http.MethodGet)
	for _, cookie := range cookies {
		request.AddCookie(cookie)
	}
	request.Close = true
	response, err := http.DefaultClient.Do(request)
	if err != nil {
		s.t.Fatal(err)
	}
	defer response.Body.Close()
	return response.StatusCode
}

func TestARunningServerObeys(t *testing.T) {
	s, ctx := startServer(t), t.Context()
	a := must(Open(ctx, "", s.DataDir))
	defer a.Close()
	wantSignIn := func(user, code string, want int) []*http.Cookie {
		t.Helper()
		page, cookies := s.signIn(user, code)
		if got := s.check(cookies); got != want {
			t.Fatalf("%s: the check answers %d, want %d; the last page:\n%s", user, got, want, page)
		}
		return cookies
	}

	code := must(a.IssueCode(ctx, Who{Name: "Alice", Source: "local"}, time.Hour)).Code
	wantSignIn("bob", code, http.StatusUnauthorized)
	alices := wantSignIn("alice", code, http.StatusOK)
	wantSignIn("alice", code, http.StatusUnauthorized)
	bobs := wantSignIn("bob", must(a.IssueCode(ctx, Who{Name: "bob"}, time.Hour)).Code, http.StatusOK)

	id := must(a.SignIns(ctx, Who{Name: "alice"}))[0].ID
	must(a.EndSignIn(ctx, id))
	// The promise is a second. Counting polls instead forgives a machine that stalls.
	for polls := 0; s.check(alices) != http.StatusUnauthorized; polls++ {
		if time.Sleep(50 * time.Millisecond); polls == 20 {
			t.Fatal("the cookie still works after a second")
		}
	}
	if got := s.check(bobs); got != http.StatusOK {
		t.Errorf("bob's cookie: %d", got)
	}
	s.eventually("the audit entry", func() bool {
		return strings.Contains(s.log(), `level=INFO msg=audit event=sign-in-ended user=alice signIn=`+id+` detail="on request" by=admin`)
	})

	who := Who{Name: "alice"}
	must(a.Lock(ctx, who))
	second := must(a.IssueCode(ctx, who, time.Hour)).Code
	wantSignIn("alice", second, http.StatusUnauthorized)
	must(a.Unlock(ctx, who))
	wantSignIn("alice", second, http.StatusOK)
	s.eventually("the last entry", func() bool { return strings.Contains(s.log(), "event=account-unlocked user=alice by=admin") })
	if log := s.log(); strings.Contains(log, code) || strings.Contains(log, second) || !strings.Contains(log, "level=WARN msg=audit event=account-locked") {
		t.Errorf("want a warning of the lock, and no code:\n%s", log)
	}
}
