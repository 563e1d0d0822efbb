//go:build e2e

package clients_test

import (
	"encoding/json"
	"fmt"
	"net/http"
	"strings"
	"testing"

	"github.com/sealgate/sealgate/test/internal/binary"
	"github.com/sealgate/sealgate/test/internal/stack"
)

func bearing(token string) string { return "Authorization: Bearer " + strings.TrimSpace(token) }

func testMintedToken(t *testing.T, s *stack.Stack) {
	c := client{stack: s, proxy: s.Proxy}
	order := func(password, form string) answer {
		request := must(http.NewRequestWithContext(t.Context(), http.MethodPost, s.URL(stack.PortalHost, "/partner-token"), strings.NewReader(form)))
		request.Header.Set("Content-Type", "application/x-www-form-urlencoded")
		request.SetBasicAuth("acme", password)
		return must(c.do(request))
	}
	want(t, order("wrong", "type=tv&device=SN-7").challenged("Basic", "invalid_client"))
	for form, status := range map[string]int{
		"type=tv": 400, "type=tv&device=SN-7&expires_in=-1": 400, "type=near&device=SN-7": 401, "type=tv&device=SN-7&policy=other": 401, "type=tv&device=alice": 403,
	} {
		if got := order(password, form); got.status != status {
			t.Errorf("%s: got %+v, want %d", form, got, status)
		}
	}
	var minted struct {
		Token   string `json:"access_token"`
		Seconds int    `json:"expires_in"`
	}
	if got := order(password, "type=tv&device=SN-7"); json.Unmarshal([]byte(got.body), &minted) != nil || minted.Seconds != 3600 || got.header.Get("Cache-Control") != "no-store" {
		t.Fatalf("got %+v", got)
	}
	want(t, c.get(t, "tv", "/", bearing(minted.Token)).admitted("tv/acme/SN-7"))
	want(t, c.get(t, "tv", "/", bearing(minted.Token[1:])).challenged("Bearer", "malformed-credential"))

	for _, name := range []string{"private", "public"} {
		s.Kubectl(t, "annotate", "keystore", name, "--namespace", "sealgate", "sealgate.io/emergency-rotation=now")
	}
	s.Kubectl(t, "wait", "sealgate", "--all", "--all-namespaces", "--for=condition=Ready")
	want(t, s.Server.Stop())
	s.StartServer(t)
	want(t, c.get(t, "tv", "/", bearing(minted.Token)).admitted("tv/acme/SN-7"))

	s.Kubectl(t, "delete", "secret", "acme", "--namespace", "sealgate")
	eventually(t, func() error {
		return c.get(t, "tv", "/", bearing(minted.Token)).challenged("Bearer", "invalid-credential")
	})
	s.Kubectl(t, "wait", "devicepolicy/default", "--namespace", "sealgate", "--for=jsonpath={.status.conditions[0].reason}=SecretNotFound")
}

func testDeviceToken(t *testing.T, s *stack.Stack) {
	c := client{stack: s, proxy: s.Proxy}
	run := func(args ...string) string {
		cmd := binary.Command(t, append([]string{"device-token", "--secret", "tokens"}, args...)...)
		cmd.Env = append(cmd.Env, "KUBECONFIG="+s.Cluster.Kubeconfig)
		return binary.Output(t, cmd)
	}
	old := bearing(run("create", "SN-1"))
	oldID := strings.Fields(run("list"))[4]
	s.Apply(t, devices("{name: kiosk, modules: [{deviceToken: {secretName: tokens}}]}"), policy("kiosk"))
	eventually(t, func() error { return c.get(t, "kiosk", "/", old).admitted("kiosk/SN-1") })

	renewed := bearing(run("create", "SN-1"))
	eventually(t, func() error { return c.get(t, "kiosk", "/", renewed).admitted("kiosk/SN-1") })
	want(t, c.get(t, "kiosk", "/", old).admitted("kiosk/SN-1"))
	run("withdraw", "SN-1", "--id", oldID)
	eventually(t, func() error { return c.get(t, "kiosk", "/", old).challenged("Bearer", "invalid-credential") })
	want(t, c.get(t, "kiosk", "/", renewed).admitted("kiosk/SN-1"))
}

func testServiceAccount(t *testing.T, s *stack.Stack) {
	c := client{stack: s, proxy: s.Proxy}
	var discovery struct {
		Issuer string `json:"issuer"`
	}
	want(t, json.Unmarshal([]byte(s.Kubectl(t, "get", "--raw", "/.well-known/openid-configuration")), &discovery))
	s.Kubectl(t, "create", "serviceaccount", "backup", "--namespace", "apps")
	token := func(namespace, name string, flags ...string) string {
		return s.Kubectl(t, append([]string{"create", "token", name, "--namespace", namespace}, flags...)...)
	}
	s.Apply(t, stack.Secret("api-ca", "ca.crt", string(s.Cluster.Config.CAData)), stack.Secret("api-token", "token", token("sealgate", "reader")), policy("job"),
		devices(fmt.Sprintf(`{name: job, modules: [{partnerToken: {audience: api, partners: [{name: cluster, issuer: %q, subjects: ["system:serviceaccount:apps:*"],
			jwks: {url: %q, caSecretRef: {name: api-ca, key: ca.crt}, bearerTokenSecretRef: {name: api-token, key: token}}}]}}]}`,
			discovery.Issuer, strings.TrimSuffix(s.Cluster.Config.Host, "/")+"/openid/v1/jwks")))

	const name = "job/cluster/system:serviceaccount:apps:backup"
	good := bearing(token("apps", "backup", "--audience", "api"))
	eventually(t, func() error { return c.get(t, "job", "/", good).admitted(name) })
	want(t, c.get(t, "job", "/", bearing(token("apps", "backup"))).challenged("Bearer", "invalid-credential"))
	want(t, c.get(t, "job", "/", bearing(token("sealgate", "reader", "--audience", "api"))).challenged("Bearer", "invalid-credential"))

	// A replica that is ready has the keys.
	want(t, s.Server.Stop())
	s.StartServer(t)
	want(t, c.get(t, "job", "/", good).admitted(name))
}
