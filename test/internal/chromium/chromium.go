//go:build e2e

// Package chromium drives a real, headless Chromium for tests. Every method
// fails the test when it cannot do its job.
package chromium

import (
	"context"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"testing"

	"github.com/chromedp/chromedp"
)

// Options configure a browser. The zero value reaches localhost names only and
// blocks third-party cookies.
type Options struct {
	// Hosts are further names or patterns, such as "*.test", that resolve to
	// loopback. No other name resolves.
	Hosts []string
	// TrustSPKI is the base64 SHA-256 of a public key whose certificates are accepted.
	TrustSPKI string
	// AllowThirdPartyCookies is for control experiments.
	AllowThirdPartyCookies bool
	// BlockAllCookies makes the browser keep no cookie at all.
	BlockAllCookies bool
}

// Start runs a browser with an empty profile until the test ends, and returns its first tab.
func Start(t testing.TB, options Options) *Tab {
	t.Helper()
	flags := append(chromedp.DefaultExecAllocatorOptions[:],
		chromedp.ExecPath(find(t)),
		chromedp.UserDataDir(newProfile(t, options)),
		chromedp.WindowSize(1200, 900),
		chromedp.DisableGPU,
		chromedp.Flag("disable-quic", true),
		chromedp.Flag("disable-component-update", true),
		chromedp.Flag("no-proxy-server", true),
		chromedp.Flag("host-resolver-rules", resolverRules(options.Hosts)),
		// Chromium does not start as root with its sandbox on.
		chromedp.Flag("no-sandbox", os.Geteuid() == 0),
	)
	if options.TrustSPKI != "" {
		flags = append(flags, chromedp.Flag("ignore-certificate-errors-spki-list", options.TrustSPKI))
	}
	allocator, release := chromedp.NewExecAllocator(context.Background(), flags...)
	t.Cleanup(release)
	ctx, kill := chromedp.NewContext(allocator)
	t.Cleanup(func() {
		// Asking first lets the child processes finish with the profile.
		closing, cancel := context.WithTimeout(ctx, patience)
		defer cancel()
		if err := chromedp.Cancel(closing); err != nil {
			t.Logf("closing Chromium: %v", err)
			kill()
		}
	})
	return attach(ctx, t)
}

func find(t testing.TB) string {
	t.Helper()
	names := []string{"chromium", "chromium-browser", "google-chrome"}
	if name := os.Getenv("CHROMIUM_BIN"); name != "" {
		names = []string{name}
	}
	for _, name := range names {
		if path, err := exec.LookPath(name); err == nil {
			return path
		}
	}
	t.Fatalf("found none of %v: run hack/setup.sh, or set CHROMIUM_BIN", names)
	return ""
}

func resolverRules(hosts []string) string {
	var rules []string
	for _, host := range append([]string{"localhost", "*.localhost"}, hosts...) {
		rules = append(rules, "MAP "+host+" 127.0.0.1")
	}
	return strings.Join(append(rules, "MAP * ~NOTFOUND", "EXCLUDE 127.0.0.1"), ", ")
}

// newProfile sets the same preferences as Chromium's privacy settings page.
func newProfile(t testing.TB, options Options) string {
	t.Helper()
	preferences := `{"profile":{"cookie_controls_mode":1}}`
	switch {
	case options.BlockAllCookies:
		preferences = `{"profile":{"default_content_setting_values":{"cookies":2}}}`
	case options.AllowThirdPartyCookies:
		preferences = `{"profile":{"cookie_controls_mode":0}}`
	}
	// Not t.TempDir, which fails the test if a child process is still writing.
	dir, err := os.MkdirTemp("", "sealgate-chromium-")
	if err != nil {
		t.Fatal(err)
	}
	t.Cleanup(func() { _ = os.RemoveAll(dir) })
	if err := os.Mkdir(filepath.Join(dir, "Default"), 0o700); err != nil {
		t.Fatal(err)
	}
	if err := os.WriteFile(filepath.Join(dir, "Default", "Preferences"), []byte(preferences), 0o600); err != nil {
		t.Fatal(err)
	}
	return dir
}
