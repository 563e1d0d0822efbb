//go:build e2e

package chromium_test

import (
	"crypto/tls"
	"fmt"
	"net"
	"net/http"
	"net/http/httptest"
	"testing"

	"github.com/sealgate/sealgate/test/internal/certs"
	"github.com/sealgate/sealgate/test/internal/chromium"
)

// Other tests claim to work without third-party cookies. That means something
// only if the same browser does send them when it is allowed to.
func TestCookieSettingsTakeEffect(t *testing.T) {
	certificate := certs.New(t, "one.test", "two.test")
	pair, err := tls.LoadX509KeyPair(certificate.CertFile, certificate.KeyFile)
	if err != nil {
		t.Fatal(err)
	}
	server := httptest.NewUnstartedServer(http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
		w.Header().Set("Access-Control-Allow-Origin", r.Header.Get("Origin"))
		w.Header().Set("Access-Control-Allow-Credentials", "true")
		w.Header().Set("Set-Cookie", "probe=1; Secure; SameSite=None")
		_, _ = fmt.Fprintf(w, "%d cookies", len(r.Cookies()))
	}))
	server.TLS = &tls.Config{Certificates: []tls.Certificate{pair}}
	server.StartTLS()
	t.Cleanup(server.Close)
	port := server.Listener.Addr().(*net.TCPAddr).Port
	one, two := fmt.Sprintf("https://one.test:%d/", port), fmt.Sprintf("https://two.test:%d/", port)

	for name, test := range map[string]struct {
		options                chromium.Options
		firstParty, thirdParty string
	}{
		"default":     {chromium.Options{}, "1 cookies", "0 cookies"},
		"all allowed": {chromium.Options{AllowThirdPartyCookies: true}, "1 cookies", "1 cookies"},
		"all blocked": {chromium.Options{BlockAllCookies: true}, "0 cookies", "0 cookies"},
	} {
		t.Run(name, func(t *testing.T) {
			test.options.Hosts, test.options.TrustSPKI = []string{"*.test"}, certificate.SPKI
			tab := chromium.Start(t, test.options)
			fetch := fmt.Sprintf(`fetch(%q, {credentials: "include"}).then(r => r.text())`, one)
			tab.Open(one)
			if got := chromium.Eval[string](tab, fetch); got != test.firstParty {
				t.Errorf("a first-party request had %s, want %s", got, test.firstParty)
			}
			tab.Open(two)
			if got := chromium.Eval[string](tab, fetch); got != test.thirdParty {
				t.Errorf("a third-party request had %s, want %s", got, test.thirdParty)
			}
		})
	}
}
