//go:build bench

package bench

import (
	"fmt"
	"net/url"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"time"

	"github.com/sealgate/sealgate/internal/surface"
	"github.com/sealgate/sealgate/test/internal/binary"
	"github.com/sealgate/sealgate/test/internal/browser"
	"github.com/sealgate/sealgate/test/internal/stack"
)

const fleetScript = `local apps = {
%s}
local requests, turn = {}, 0
function init()
  for i, app in ipairs(apps) do
    requests[i] = wrk.format("GET", app[1], {["X-Original-URL"] = app[2], ["X-Original-Method"] = "GET", ["X-Real-IP"] = "192.0.2.1", Cookie = app[3]})
  end
end
function request()
  turn = turn %% #requests + 1
  return requests[turn]
end
`

// load has wrk check every app in turn, each with its own cookie, and returns the checks a second.
func (f *fleet) load(duration time.Duration) (rate float64) {
	var apps strings.Builder
	for i, cookie := range f.cookies() {
		fmt.Fprintf(&apps, "{%q, %q, %q},\n", f.apps[i].checkPath(), f.URL(f.apps[i].host(), "/"), cookie)
	}
	script := filepath.Join(f.t.TempDir(), "fleet.lua")
	f.must(os.WriteFile(script, fmt.Appendf(nil, fleetScript, &apps), 0o600))

	report := binary.Output(f.t, exec.Command("wrk", "--threads", "1", "--connections", "32", "--timeout", "30s",
		"--duration", fmt.Sprintf("%.0fs", duration.Seconds()), "--script", script, "http://"+f.CheckAddr))
	_, figure, _ := strings.Cut(report, "Requests/sec:")
	if _, err := fmt.Sscan(figure, &rate); err != nil || rate == 0 || strings.Contains(report, "Non-2xx") || strings.Contains(report, "Socket errors") {
		f.t.Fatalf("not every check was allowed:\n%s", report)
	}
	return rate
}

// cookies signs alice in through nginx, and has her handed off to every app.
func (f *fleet) cookies() (cookies []string) {
	// Only /.sealgate/ is visited, which is the same for every policy.
	f.Proxy.Start(f.t, f.Proxy.PortalConfig(f.t), f.Proxy.AppConfig(f.t, "any", "--host", "*.one.test"))
	const name = surface.HostCookiePrefix + surface.AppCookie
	alice := f.Browser(f.t)
	for i, app := range f.apps {
		arrived := func(next string) bool { return next == f.URL(app.host(), "/") }
		_, start := f.check(app, "/")
		page := alice.FollowUntil(browser.Navigation(start), arrived)
		if i == 0 {
			page = alice.FollowUntil(alice.Form(page.URL, url.Values{"username": {"alice"}, "password": {stack.Password}, "computer": {"private"}}), arrived)
		}
		cookie := page.SetCookie(name)
		if cookie == nil {
			f.t.Fatalf("%s gave no cookie: %v", app.name, page)
		}
		cookies = append(cookies, name+"="+cookie.Value)
	}
	return cookies
}
