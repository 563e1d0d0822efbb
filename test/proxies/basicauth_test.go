//go:build e2e

package proxies_test

import (
	"encoding/base64"
	"errors"
	"net/http"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/sealgate/sealgate/test/internal/browser"
	"github.com/sealgate/sealgate/test/internal/expect"
	"github.com/sealgate/sealgate/test/internal/stack"
	"github.com/sealgate/sealgate/test/internal/wait"
)

// Each proxy keeps the configuration that was printed before the policy asked.
func TestBasicAuth(t *testing.T) {
	const own = "Bearer the-clients-own"
	encoded := base64.StdEncoding.EncodeToString([]byte("alice:" + stack.Password))
	policy := func(basicAuth string) stack.Manifest {
		return stack.Policy("shop", "hosts: ["+shop+"], basicAuth: "+basicAuth+", rules: [{paths: [{prefix: /pub}], public: true}, {allow: {authenticated: true}}]")
	}
	for name, start := range proxies {
		t.Run(name, func(t *testing.T) {
			t.Parallel()
			data := t.TempDir()
			s := stack.Start(t, stack.Options{
				Manifests: append(slices.Clone(manifests), policy("false")), Realm: "basicAuth: {allowedNamespaces: [apps]}", NoNginx: true,
				ServeFlags: []string{"--data", data, "--log-level", "debug"},
			})
			start(t, s, s.Proxy)
			// send returns the Authorization lines that the app got, or the refusal.
			send := func(b *browser.Browser, path, authorization string) string {
				request := browser.Fetch(s.URL(shop, path))
				if authorization != "" {
					request.Header.Set("Authorization", authorization)
				}
				page := b.Do(request)
				if strings.Contains(page.String(), encoded) || page.Header.Get("Authorization") != "" {
					t.Errorf("the client got the password: %v", page)
				}
				if page.Status != http.StatusOK {
					return http.StatusText(page.Status)
				}
				lines := s.App.Tagged(page.Tag)[0].Header.Values("Authorization")
				if len(lines) == 0 {
					return "none"
				}
				return strings.Join(lines, "\n")
			}
			await := func(b *browser.Browser, want string) {
				wait.Until(t, "the answer is "+want, func() error {
					if got := send(b, "/", own); got != want {
						return errors.New(got)
					}
					return nil
				})
			}
			b, stranger := signedIn(t, s, "alice", "private"), s.Browser(t)
			expect.Equal(t, "before, with the client's", send(b, "/", own), own)
			expect.Equal(t, "before, without", send(b, "/", ""), "none")

			s.Apply(t, policy("true"))
			await(b, "Unauthorized")
			wantApp(t, s, b.Open(s.URL(shop, "/")), "alice")
			for _, authorization := range []string{"", own} {
				expect.Equal(t, "a user's", send(b, "/", authorization), "Basic "+encoded)
				expect.Equal(t, "a user's on a public path", send(b, "/pub", authorization), "Basic "+encoded)
				expect.Equal(t, "a stranger's on a public path", send(stranger, "/pub", authorization), "none")
			}
			expect.Equal(t, "the right password with no cookie", send(stranger, "/", "Basic "+encoded), "Unauthorized")

			s.Apply(t, policy("false"))
			await(b, own)
			expect.Equal(t, "a stranger's afterwards", send(stranger, "/pub", own), own)

			s.AwaitLog(t, "needs-password")
			places := map[string]string{"the log": s.Server.Output()}
			files, _ := filepath.Glob(filepath.Join(data, "*.db*"))
			for _, file := range files {
				content, err := os.ReadFile(file)
				expect.Equal(t, "reading "+file, err, nil)
				places["the database"] += string(content)
			}
			for _, place := range []string{"the log", "the database"} {
				expect.Equal(t, place+" names the user", strings.Contains(places[place], "alice"), true)
				expect.Equal(t, place+" holds the password", strings.Contains(places[place], stack.Password) || strings.Contains(places[place], encoded), false)
			}
		})
	}
}
