package check

import (
	"bufio"
	"io"
	"log/slog"
	"strings"
	"testing"
	"time"

	"github.com/valyala/fasthttp"

	"github.com/sealgate/sealgate/authserver/internal/identity"
	"github.com/sealgate/sealgate/authserver/internal/snapshot/snapshottest"
)

const browserHeaders = "User-Agent: Mozilla/5.0 (X11; Linux x86_64) AppleWebKit/537.36 (KHTML, like Gecko) Chrome/140.0.0.0 Safari/537.36\r\n" +
	"Accept: text/html,application/xhtml+xml,application/xml;q=0.9,*/*;q=0.8\r\nAccept-Encoding: gzip, deflate, br, zstd\r\nAccept-Language: en-GB,en;q=0.9\r\n" +
	"Sec-Fetch-Site: same-origin\r\nSec-Fetch-Mode: navigate\r\nSec-Fetch-Dest: document\r\nReferer: https://shop.example.com/\r\n" +
	"X-Real-IP: 203.0.113.7\r\nX-Forwarded-For: 203.0.113.7\r\n"

const nginxCheck = "GET /check/nginx/shop/web HTTP/1.1\r\nHost: sealgate\r\nX-Original-Method: GET\r\nX-Original-URL: https://shop.example.com/admin/orders?page=2\r\n"

// handling returns a call of the handler on alice's request, which is read once, and must be allowed.
func (r *replica) handling(start string) func() {
	r.Logger = slog.New(slog.NewTextHandler(io.Discard, nil))
	var ctx fasthttp.RequestCtx
	raw := start + browserHeaders + "Cookie: " + r.signIn(shopHost, alice, true) + "\r\n\r\n"
	if err := ctx.Request.Read(bufio.NewReader(strings.NewReader(raw))); err != nil {
		r.t.Fatal(err)
	}
	return func() {
		ctx.Response.Reset()
		ctx.Response.Header.DisableNormalizing()
		if r.route(&ctx); ctx.Response.StatusCode() != fasthttp.StatusOK {
			r.t.Fatalf("refused: %s", &ctx.Response.Header)
		}
	}
}

func TestKnownCookieAllocatesNothing(t *testing.T) {
	for _, start := range []string{
		nginxCheck,
		"GET /check/forwarded/shop/web HTTP/1.1\r\nHost: sealgate\r\nX-Forwarded-Method: GET\r\nX-Forwarded-Host: shop.example.com\r\nX-Forwarded-Uri: /admin\r\n",
	} {
		if count := testing.AllocsPerRun(10, newReplica(t, shop).handling(start)); count > 0 {
			t.Errorf("%v allocations for %.30s", count, start)
		}
	}
}

// BenchmarkCheck is the handler's share of a check: all but the socket and fasthttp.
func BenchmarkCheck(b *testing.B) {
	policy := func(spec string) string {
		return snapshottest.Policy("shop", "web", "hosts: [shop.example.com], "+spec)
	}
	for _, c := range []struct {
		name, policy string
		prepare      func(*replica)
	}{
		{"known-cookie", shop, func(*replica) {}},
		{"new-cookie", shop, func(r *replica) { r.Cookies = nil }},
		{"refresh", shop, func(r *replica) {
			r.wait(time.Hour)
			r.Seen = func(identity.SignInID, time.Time, time.Time) {}
		}},
		{"condition", policy(`rules: [{when: "'ops' in user.groups && request.method == 'GET'", allow: {authenticated: true}}]`), func(*replica) {}},
		{"assertion", policy(`assertion: true, rules: [{allow: {authenticated: true}}]`), func(*replica) {}},
	} {
		b.Run(c.name, func(b *testing.B) {
			r := newReplica(b, c.policy)
			handle := r.handling(nginxCheck)
			c.prepare(r)
			b.ReportAllocs()
			for b.Loop() {
				handle()
			}
		})
	}
}
