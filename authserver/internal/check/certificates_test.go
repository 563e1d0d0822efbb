package check

import (
	"crypto/ed25519"
	"crypto/rand"
	"crypto/x509"
	"encoding/pem"
	"fmt"
	"net/http"
	"net/url"
	"strings"
	"testing"
	"time"

	"github.com/sealgate/sealgate/authserver/internal/snapshot/snapshottest"
)

// Two proxies can serve one host, and each passes on the client's copy of the other's header.
func TestACertificateHeaderIsReadOnlyFromItsOwnProxy(t *testing.T) {
	key := ed25519.NewKeyFromSeed(make([]byte, ed25519.SeedSize))
	template := &x509.Certificate{DNSNames: []string{"sn-1"}, NotBefore: epoch.Add(-time.Hour), NotAfter: epoch.Add(time.Hour)}
	der, err := x509.CreateCertificate(rand.Reader, template, template, key.Public(), key)
	if err != nil {
		t.Fatal(err)
	}
	text := string(pem.EncodeToMemory(&pem.Block{Type: "CERTIFICATE", Bytes: der}))
	manifests := []string{
		fmt.Sprintf("apiVersion: v1\nkind: Secret\nmetadata: {name: ca}\nstringData: {crt: %q}\n", text),
		snapshottest.DevicePolicy(`deviceTypes: {from: {header: X-Type}, types: [{name: tv, modules: [{clientCertificate: {
			caSecretRefs: [{name: ca, key: crt}],
			proxyOverwrites: [{hosts: [shop.example.com], encoding: Nginx}, {hosts: [shop.example.com], encoding: Envoy}]}}]},
			{name: balanced, modules: [{clientCertificate: {
			caSecretRefs: [{name: ca, key: crt}], proxyOverwrites: [{hosts: [shop.example.com], encoding: Nginx, header: X-Cert}]}}]}]}`),
		shopWith("devicePolicy: default, rules: [{allow: {deviceTypes: [tv, balanced]}}]"),
	}
	eachDialect(t, manifests, func(t *testing.T, _ *replica, ask func(visit) reply) {
		_, dialect, _ := strings.Cut(strings.ToLower(t.Name()), "/")
		escaped := url.PathEscape(text)
		for _, c := range []struct {
			deviceType, header string
			want               bool
		}{
			{"tv", "Ssl-Client-Cert: " + escaped, dialect == "nginx"},
			{"tv", `X-Forwarded-Client-Cert: Cert="` + escaped + `"`, dialect != "nginx" && dialect != "forwarded"},
			{"balanced", "X-Cert: " + escaped, true},
		} {
			if got := ask(as(c.deviceType, "/", c.header)); (got.status == http.StatusOK) != c.want {
				t.Errorf("%.24s: got %d", c.header, got.status)
			}
		}
	})
}
