//go:build e2e

package e2e_test

import (
	"encoding/json"
	"fmt"
	"net/http"
	"regexp"
	"strings"
	"testing"

	"github.com/go-jose/go-jose/v4"
	"github.com/go-jose/go-jose/v4/jwt"

	"github.com/sealgate/sealgate/test/internal/binary"
	"github.com/sealgate/sealgate/test/internal/expect"
	"github.com/sealgate/sealgate/test/internal/stack"
	"github.com/sealgate/sealgate/test/internal/wait"
)

// verify does what an app would, with the keys that the portal publishes now.
func (v visitor) verify(s *stack.Stack, token, host string) (subject string, err error) {
	var keys jose.JSONWebKeySet
	if err := json.Unmarshal([]byte(v.fetch(s.URL(portal, "/.well-known/jwks.json")).Body), &keys); err != nil {
		v.t.Fatal(err)
	}
	parsed, err := jwt.ParseSigned(token, []jose.SignatureAlgorithm{jose.ES256})
	if err != nil {
		return "", err
	}
	var claims jwt.Claims
	if err := parsed.Claims(&keys, &claims); err != nil {
		return "", err
	}
	return claims.Subject, claims.Validate(jwt.Expected{Issuer: s.URL(portal, ""), AnyAudience: jwt.Audience{host}})
}

func TestAnAppVerifiesAnAssertionUntilItsKeyIsWithdrawn(t *testing.T) {
	const header = "X-Auth-Assertion"
	s := onOwn(t, "", stack.Policy("shop", "hosts: ["+shop+"], assertion: true, rules: [{paths: [{prefix: /pub}], public: true}, "+everyone+"]"))
	// carol's groups would fill nginx's buffer many times.
	v := signedIn(t, s, "carol", "public")
	token := v.wantApp(v.fetch(s.URL(shop, "/"), header, "forged"), "carol").Header.Get(header)
	if subject, err := v.verify(s, token, shop); err != nil || subject != "user:carol" {
		t.Fatalf("got %q, %v", subject, err)
	}
	if _, err := v.verify(s, token, wiki); err == nil {
		t.Error("it is valid for another host")
	}
	expect.Equal(t, "where none is asked for", v.wantApp(v.Open(s.URL(wiki, "/")), "carol").Header.Get(header), "-")

	stranger := newVisitor(t, s)
	expect.Equal(t, "a client's copy", fmt.Sprint(stranger.wantApp(stranger.fetch(s.URL(shop, "/pub"), header, token), "-").Header.Values(header)), "[-]")
	stranger.wantKeptOut(stranger.fetch(s.URL(shop, "/"), header, token), http.StatusUnauthorized)

	keys := stack.KeyStore("private", "1h", 4)
	keys.Annotations = "sealgate.io/emergency-rotation: leak"
	s.Apply(t, keys)
	wait.Until(t, "the key to be withdrawn", func() error {
		if subject, err := v.verify(s, token, shop); err == nil {
			return fmt.Errorf("it still asserts %s", subject)
		}
		return nil
	})
	if _, err := v.verify(s, v.wantApp(v.Open(s.URL(shop, "/")), "carol").Header.Get(header), shop); err != nil {
		t.Errorf("after the rotation: %v", err)
	}
}

func TestConditionsThroughNginx(t *testing.T) {
	s := onOwn(t, "", shopPolicy(`
		{paths: [{prefix: /near}], when: "request.address.isLoopback()", public: true},
		{paths: [{prefix: /far}], when: "cidr('192.0.2.0/24').containsIP(request.address)", public: true},
		{when: "'department-of-long-names-299' in user.groups && request.path.startsWith('/stock')", deny: true},
		{when: "request.query['export'] != ''", allow: {authenticated: true}, require: {privateComputer: true}}, `+everyone))
	stranger := newVisitor(t, s)
	stranger.wantApp(stranger.fetch(s.URL(shop, "/near")), "-")
	stranger.wantKeptOut(stranger.fetch(s.URL(shop, "/far"), "X-Forwarded-For", "192.0.2.1", "X-Real-IP", "192.0.2.1"), http.StatusUnauthorized)

	v := signedIn(t, s, "carol", "public")
	v.wantKeptOut(v.fetch(s.URL(shop, "/stock")), http.StatusForbidden)
	// The portal cannot evaluate this condition, yet must ask for more, not send the browser round.
	v.wantForm(v.Open(s.URL(shop, "/?export=all")))
	v.wantApp(v.signIn(s.URL(shop, "/?export=all"), stack.SignInForm("carol", "private")), "carol")
}

func TestKubectlAndExplainShowWhatIsInForce(t *testing.T) {
	t.Parallel()
	s := cluster.Get(t)
	const host = "trial.one.test"
	await := func(spec, row, explained string) {
		t.Helper()
		policy := stack.Policy("trial", "hosts: ["+host+"], "+spec)
		if _, err := s.Cluster.Kubectl(policy.YAML(), "apply", "-f", "-"); err != nil {
			t.Fatal(err)
		}
		wait.Until(t, "kubectl get to show "+row, func() error {
			if table := s.Kubectl(t, "get", "sgpolicy", "-n", "apps", "trial"); !regexp.MustCompile(row).MatchString(table) {
				return fmt.Errorf("it shows %s", table)
			}
			return nil
		})
		explain := binary.Command(t, "explain", host, "--user", "bob")
		explain.Env = append(explain.Env, "KUBECONFIG="+s.Cluster.Kubeconfig)
		if got := binary.Output(t, explain); !strings.Contains(got, explained) {
			t.Errorf("explain does not say %q:\n%s", explained, got)
		}
	}
	await(`mode: Observe, rules: [{when: "user.name == 'bob'", deny: true}]`, `Observe +True`, "Enforced deny, denied-by-rule")
	await(`rules: [{when: "user.nme == 'bob'", deny: true}]`, `Enforce +False +InvalidSpec`, "Reason   denied-by-rule")
}
