package check

import (
	"bufio"
	"bytes"
	"context"
	"io"
	"log/slog"
	"net"
	"net/http"
	"strings"
	"testing"
	"time"

	"github.com/sealgate/sealgate/authserver/internal/cookie"
	"github.com/sealgate/sealgate/authserver/internal/identity"
	"github.com/sealgate/sealgate/authserver/internal/metrics"
	"github.com/sealgate/sealgate/authserver/internal/revocation"
	"github.com/sealgate/sealgate/authserver/internal/session"
	"github.com/sealgate/sealgate/authserver/internal/snapshot/snapshottest"
	"github.com/sealgate/sealgate/authserver/internal/tarpit"
	"github.com/sealgate/sealgate/internal/module"
)

const shopHost = "shop.example.com"

var (
	epoch = time.Date(2026, 1, 1, 0, 0, 0, 0, time.UTC)

	alice = identity.User{Source: "local", Name: "alice", Email: "alice@example.com", Groups: "ops,staff"}
	bob   = identity.User{Source: "local", Name: "bob"}

	exampleCom = snapshottest.Domain("example.com", `allowedNamespaces: ["*"]`)
	shop       = snapshottest.Policy("shop", "web", `hosts: [shop.example.com], allowCORSPreflight: true, rules: [
		{paths: [{prefix: /pub}], methods: [GET, POST], public: true},
		{paths: [{prefix: /admin}], allow: {groups: [ops]}},
		{methods: [DELETE], deny: true},
		{allow: {authenticated: true}}]`)
)

// replica is a Checker whose clock, configuration and revocations the test sets.
type replica struct {
	*Checker
	t       testing.TB
	config  *snapshottest.Config
	now     time.Time
	revoked []revocation.Entry
	// idleUntil has an entry for each call of Seen.
	idleUntil []time.Time
	slept     []time.Duration
	logged    bytes.Buffer
}

func newReplica(t testing.TB, manifests ...string) *replica {
	r := &replica{t: t, now: epoch, config: snapshottest.New(t, epoch, append(manifests, snapshottest.Base, exampleCom)...)}
	r.Checker = &Checker{
		Config: r.config.Holder,
		Memory: Memory{
			Revocations: r.newFeed(),
			Cookies:     session.NewCache(),
			Modules:     module.Memory{Replays: &module.Replays{}},
		},
		Tarpit: &tarpit.Pit{Sleep: func(d time.Duration) { r.slept = append(r.slept, d) }},
		Seen:   func(_ identity.SignInID, _, idleUntil time.Time) { r.idleUntil = append(r.idleUntil, idleUntil) },
		Logger: slog.New(slog.NewTextHandler(&r.logged, &slog.HandlerOptions{Level: slog.LevelDebug})),
		Now:    func() time.Time { return r.now },
	}
	r.Metrics = metrics.New(r.Config, r.Revocations, r.Now)
	r.wait(0)
	return r
}

func (r *replica) newFeed() *revocation.Feed {
	return revocation.NewFeed(func(context.Context, int64) ([]revocation.Entry, error) { return r.revoked, nil })
}

// wait lets time pass with the operator and the database up.
func (r *replica) wait(d time.Duration) {
	r.now = r.now.Add(d)
	r.config.Rotate(r.now)
	_ = r.Revocations.CatchUp(r.t.Context(), r.now)
}

// signIn returns a cookie as "name=value".
func (r *replica) signIn(host string, user identity.User, private bool) string {
	site, _ := r.Config.Current().Site(host)
	claims := cookie.Claims{SignIn: identity.SignInID{1}, SignedInAt: r.now, ExpiresAt: r.now.Add(12 * time.Hour), User: user}
	claims.Private = private
	return cookiePair(session.Jar{Config: r.Config.Current(), Site: site}.Seal(claims, r.now))
}

func cookiePair(setCookie string) string {
	pair, _, _ := strings.Cut(setCookie, ";")
	return pair
}

// reply is what the check listener sent.
type reply struct {
	status int
	header http.Header
	body   string
	size   int
}

// send gives the real server a request line and header lines, exactly as written.
func (r *replica) send(target string, headers ...string) reply {
	r.t.Helper()
	return r.sendAs(http.MethodGet, "sealgate", target, headers...)
}

func (r *replica) sendAs(method, host, target string, headers ...string) reply {
	r.t.Helper()
	return r.connect()(method + " " + target + " HTTP/1.1\r\n" + strings.Join(append(headers, "Host: "+host), "\r\n") + "\r\n\r\n")
}

// connect returns a function that sends a request on one connection, which lasts as long as the test.
func (r *replica) connect() func(request string) reply {
	client, server := net.Pipe()
	r.t.Cleanup(func() { _ = client.Close() })
	go func() { _ = NewServer(r.Checker).ServeConn(server) }()
	return func(request string) reply {
		r.t.Helper()
		go func() { _, _ = io.WriteString(client, request) }()
		var raw bytes.Buffer
		method, _, _ := strings.Cut(request, " ")
		response, err := http.ReadResponse(bufio.NewReader(io.TeeReader(client, &raw)), &http.Request{Method: method})
		if err != nil {
			r.t.Fatal(err)
		}
		defer response.Body.Close()
		body, _ := io.ReadAll(response.Body)
		return reply{response.StatusCode, response.Header, string(body), raw.Len()}
	}
}
