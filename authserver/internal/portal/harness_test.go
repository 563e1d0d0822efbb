package portal_test

import (
	"bytes"
	"io"
	"log/slog"
	"net/http"
	"net/http/cookiejar"
	"net/http/httptest"
	"net/url"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/sealgate/sealgate/authserver/internal/admission"
	"github.com/sealgate/sealgate/authserver/internal/audit"
	"github.com/sealgate/sealgate/authserver/internal/check"
	"github.com/sealgate/sealgate/authserver/internal/metrics"
	"github.com/sealgate/sealgate/authserver/internal/notice"
	"github.com/sealgate/sealgate/authserver/internal/portal"
	"github.com/sealgate/sealgate/authserver/internal/reason"
	"github.com/sealgate/sealgate/authserver/internal/revocation"
	"github.com/sealgate/sealgate/authserver/internal/signin"
	"github.com/sealgate/sealgate/authserver/internal/snapshot/snapshottest"
	"github.com/sealgate/sealgate/authserver/internal/store/storetest"
	"github.com/sealgate/sealgate/internal/surface"
)

const (
	login = "https://login.example.com"
	shop  = "https://shop.example.com"
	wiki  = "https://wiki.example.org"
)

var (
	comDomain = snapshottest.Domain("example.com", "allowedNamespaces: [apps]")
	orgDomain = snapshottest.Domain("example.org", "allowedNamespaces: [apps]")
	apps      = snapshottest.Policy("apps", "web", `hosts: [shop.example.com, "*.example.org"],
  rules: [{paths: [{prefix: /admin}], allow: {groups: [ops]}}, {allow: {authenticated: true}}]`)
)

// world is a portal, a check and a proxy, with a clock that moves only when told to.
type world struct {
	*portal.Portal
	t         *testing.T
	now       time.Time
	config    *snapshottest.Config
	handler   http.Handler
	checker   *check.Checker
	sightings signin.Sightings
	log       bytes.Buffer
}

func usual(more ...string) []string {
	return append([]string{snapshottest.Base, comDomain, orgDomain, apps}, more...)
}

func newWorld(t *testing.T, manifests ...string) *world {
	t.Parallel()
	w := &world{t: t, now: time.Date(2030, 1, 1, 9, 0, 0, 0, time.UTC)}
	if manifests == nil {
		manifests = usual()
	}
	w.config = snapshottest.New(t, w.now, manifests...)
	w.start(storetest.URL(t))
	return w
}

// start runs a new server on a database.
func (w *world) start(databaseURL string) {
	now, logger, db := func() time.Time { return w.now }, slog.New(slog.NewTextHandler(&w.log, &slog.HandlerOptions{Level: slog.LevelDebug})), storetest.Open(w.t, databaseURL)
	feed := revocation.NewFeed(db.Revocations)
	counters := metrics.New(w.config.Holder, feed, now)
	record := audit.Log(logger, counters.Audited)
	signIns := &signin.Service{Store: db, Revocations: feed, Audit: record, Now: now}
	w.Portal = &portal.Portal{
		Config: w.config.Holder, Store: db, Revocations: feed, SignIns: signIns, Metrics: counters, Logger: logger, Now: now,
		Sleep: func(d time.Duration) { w.now = w.now.Add(d) },
		Admission: &admission.Service{
			Store: db, SignIns: signIns, Passwords: signin.NewPasswords(signIns.Directory()),
			Outbox: &notice.Outbox{Audit: record, Now: now}, Audit: record, Logger: logger, Now: now,
		},
	}
	w.handler = portal.NewServer(w.Portal).Handler
	w.checker = &check.Checker{Config: w.Config, Memory: check.Memory{Revocations: feed}, Seen: w.sightings.Add, Metrics: w.Metrics, Logger: logger, Now: now}
	w.pass(0)
}

// pass lets time pass, and does the server's chores.
func (w *world) pass(d time.Duration) {
	w.t.Helper()
	w.must(w.sightings.Flush(w.t.Context(), w.Store))
	w.now = w.now.Add(d)
	w.config.Rotate(w.now)
	w.must(w.Revocations.CatchUp(w.t.Context(), w.now))
}

// edit changes the manifests, and revalidates as the server then would.
func (w *world) edit(manifests ...string) {
	w.t.Helper()
	w.config.Set(w.now, manifests...)
	w.must(w.SignIns.Revalidate(w.t.Context(), w.Config.Current()))
	w.pass(0)
}

func (w *world) must(err error) {
	w.t.Helper()
	if err != nil {
		w.t.Fatal(err)
	}
}

// ServeHTTP does what nginx would. The app answers "app: USER [GROUPS]".
func (w *world) ServeHTTP(out http.ResponseWriter, r *http.Request) {
	if "https://"+r.Host == login || strings.HasPrefix(r.URL.Path, surface.AgentPrefix) {
		w.handler.ServeHTTP(out, r)
		return
	}
	request := check.Request{ByHost: true, Method: r.Method, Authority: r.Host, URI: r.URL.RequestURI()}
	for name := range r.Header {
		request.AddHeader(name, r.Header.Get(name))
	}
	decision := w.checker.Check(&request)
	if decision.Reason.Outcome() != reason.Allow {
		r.Header.Set(surface.HeaderReason, string(decision.Reason))
		r.Header.Set(surface.HeaderOriginalURI, request.URI)
		r.URL = &url.URL{Path: surface.DeniedPath}
		w.handler.ServeHTTP(out, r)
		return
	}
	if decision.SetCookie != "" {
		out.Header().Set("Set-Cookie", decision.SetCookie)
	}
	out.Header().Set("X-App-Authorization", decision.Authorization.Value)
	identity := decision.Identity()
	_, _ = io.WriteString(out, "app: "+identity[0]+" ["+identity[2]+"]")
}

type browser struct {
	*world
	jar    *cookiejar.Jar
	header http.Header
	// refusesCookiesOf is a host.
	refusesCookiesOf string
}

func (w *world) browser() *browser {
	jar, _ := cookiejar.New(nil)
	return &browser{world: w, jar: jar, header: http.Header{"Accept": {"text/html"}, "X-Forwarded-For": {"198.51.100.1"}}}
}

type page struct {
	*httptest.ResponseRecorder
	t   *testing.T
	url string
}

// send makes one request: a POST if there is a form.
func (b *browser) send(target string, form url.Values) page { return b.sendSlowly(target, form)() }

// sendSlowly has the request served, and returns what delivers the reply.
func (b *browser) sendSlowly(target string, form url.Values) func() page {
	r := httptest.NewRequest(http.MethodGet, target, strings.NewReader(form.Encode()))
	r.Header, r.RemoteAddr = b.header.Clone(), "127.0.0.1:1"
	if form != nil {
		r.Method = http.MethodPost
		r.Header.Set("Content-Type", "application/x-www-form-urlencoded")
	}
	place, reply := *r.URL, httptest.NewRecorder()
	for _, cookie := range b.jar.Cookies(&place) {
		r.AddCookie(cookie)
	}
	b.ServeHTTP(reply, r)
	return func() page {
		if place.Host != b.refusesCookiesOf {
			b.jar.SetCookies(&place, (&http.Response{Header: reply.Header()}).Cookies())
		}
		return page{reply, b.t, target}
	}
}

// followTo follows redirects, and stops short of the first URL that contains stop.
func (b *browser) followTo(stop string, p page) page {
	b.t.Helper()
	for range 19 {
		next := p.Header().Get("Location")
		if p.Code/100 != 3 {
			return p
		} else if stop != "" && strings.Contains(next, stop) {
			return page{p.ResponseRecorder, b.t, next}
		}
		p = b.send(next, nil)
	}
	b.t.Fatalf("too many redirects, ending at %s", p.url)
	return p
}

func (b *browser) open(target string) page { return b.followTo("", b.send(target, nil)) }

func (b *browser) post(target string, form url.Values) page {
	return b.followTo("", b.send(target, form))
}

func password(user string, more ...string) url.Values {
	return fields(append([]string{"username", user, "password", snapshottest.Password, "script", "1"}, more...)...)
}

func fields(namesAndValues ...string) url.Values {
	form := url.Values{}
	for pair := range slices.Chunk(namesAndValues, 2) {
		form.Set(pair[0], pair[1])
	}
	return form
}

// signIn opens target, which must ask for a password, and gives it.
func (b *browser) signIn(target, user string, more ...string) page {
	b.t.Helper()
	return b.post(b.open(target).isForm().url, password(user, more...))
}

func (w *world) signedIn(user string, more ...string) *browser {
	w.t.Helper()
	b := w.browser()
	b.signIn(shop+"/", user, more...).is(http.StatusOK, "app: "+user)
	return b
}

// copied returns another browser with b's cookies for some sites.
func (b *browser) copied(sites ...string) *browser {
	thief := b.browser()
	for _, site := range sites {
		place, _ := url.Parse(site + "/")
		thief.jar.SetCookies(place, b.jar.Cookies(place))
	}
	return thief
}

func (p page) is(status int, texts ...string) page {
	p.t.Helper()
	if p.Code != status || slices.ContainsFunc(texts, func(text string) bool { return !strings.Contains(p.Body.String(), text) }) {
		p.t.Fatalf("%s: want %d with %q, got %d %v\n%s", p.url, status, texts, p.Code, p.Header(), p.Body)
	}
	return p
}

func (p page) isForm(texts ...string) page {
	p.t.Helper()
	return p.is(http.StatusOK, append(texts, `name="password"`)...)
}

func (p page) at(want string) page {
	p.t.Helper()
	if p.url != want {
		p.t.Fatalf("arrived at %s, want %s", p.url, want)
	}
	return p
}

func (p page) lacks(texts ...string) page {
	p.t.Helper()
	for _, text := range texts {
		if strings.Contains(p.Body.String(), text) {
			p.t.Fatalf("%s shows %q", p.url, text)
		}
	}
	return p
}
