package module

import (
	"crypto/x509"
	"net/http"
	"strings"
	"testing"

	"github.com/go-jose/go-jose/v4"
	"golang.org/x/text/encoding/unicode"

	"github.com/sealgate/sealgate/internal/devicetoken"
)

func TestSecretsAreReadAsPeopleSaveThem(t *testing.T) {
	notepad := func(text string) string { return "\ufeff" + strings.ReplaceAll(text+"\n", "\n", "\r\n") }
	powerShell := func(text string) string {
		return must(unicode.UTF16(unicode.LittleEndian, unicode.IgnoreBOM).NewEncoder().String(notepad(text)))
	}
	for name, save := range map[string]func(string) string{"Notepad": notepad, "PowerShell": powerShell} {
		t.Run(name, func(t *testing.T) {
			root, other := newRoot(), newRoot()
			types := build(t, certificateSpec("Nginx", ""), values{"old": save(root.pem() + other.pem()), "new": save(other.pem())})
			wantDevice(t, types, root.issue("SN-1").viaNginx(), "tv/SN-1")

			secret, record, _ := devicetoken.New("SN-1", epoch.AddDate(1, 0, 0))
			wantDevice(t, build(t, tv("{deviceToken: {secretName: s}}"), values{"a": save(record.String())}), bearing(secret), "tv/SN-1")

			types = build(t, `{from: {serialNumber: {header: Serial, tableSecretRef: {name: s, key: table}}}, types: [{name: tv, modules: [{partnerToken: {
				audience: shop, partners: [{name: acme, issuer: acme, keySecretRefs: [{name: s, key: set}], minting: {passwordSecretRefs: [{name: s, key: password}]},
				jwks: {url: "https://acme.test", bearerTokenSecretRef: {name: s, key: password}}}]}}]}]}`,
				values{"table": save("SN-1 tv"), "set": save(keySet(jose.JSONWebKey{Key: newECKey().Public()})), "password": save(password)})
			if chain, refusal := types.Choose(&Request{Header: http.Header{"Serial": {"SN-1"}}}); refusal != nil || chain.Type != "tv" {
				t.Errorf("the table's first line was misread: %+v", refusal)
			}
			if _, err := types.Mint(Order{Partner: "acme", Password: password, Type: "tv", Device: "SN-1"}, []byte(password), epoch); err != nil {
				t.Error(err)
			}
			if types.KeySources()[0].BearerToken != password {
				t.Error("the bearer token was misread")
			}
		})
	}
}

func TestHostsAreReadAsPeopleTypeThem(t *testing.T) {
	root := newRoot()
	leaf := root.issue("SN-1", func(c *x509.Certificate) { c.DNSNames = []string{"TV-1.xn--bcher-kva.example"} })
	spec := strings.Replace(certificateSpec("Nginx", `dnsNames: ["Tv-*.Bücher.Example."]`), "*.example.com", "*.Example.COM.", 1)
	wantDevice(t, build(t, spec, values{"old": root.pem(), "new": root.pem()}), leaf.viaNginx(), "tv/TV-1.xn--bcher-kva.example")
}
