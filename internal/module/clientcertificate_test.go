package module

import (
	"crypto/ecdsa"
	"crypto/elliptic"
	"crypto/rand"
	"crypto/x509"
	"crypto/x509/pkix"
	"encoding/base64"
	"math/big"
	"net/url"
	"strings"
	"testing"
	"time"
)

type issued struct {
	*x509.Certificate
	key *ecdsa.PrivateKey
}

func newECKey() *ecdsa.PrivateKey { return must(ecdsa.GenerateKey(elliptic.P256(), rand.Reader)) }

// issue makes a root if parent is nil.
func (c *issued) issue(name string, edits ...func(*x509.Certificate)) *issued {
	self := &issued{&x509.Certificate{Subject: pkix.Name{CommonName: name}, NotBefore: epoch.Add(-time.Hour), NotAfter: epoch.Add(time.Hour)}, newECKey()}
	for _, edit := range edits {
		edit(self.Certificate)
	}
	parent := c
	if c == nil {
		parent = self
	}
	return &issued{must(x509.ParseCertificate(must(x509.CreateCertificate(rand.Reader, self.Certificate, parent.Certificate, self.key.Public(), parent.key)))), self.key}
}

func asCA(c *x509.Certificate) { c.IsCA, c.BasicConstraintsValid = true, true }

func newRoot() *issued { return (*issued)(nil).issue("Root", asCA) }

func (c *issued) pem() string { return toPEM("CERTIFICATE", c.Raw) }

func (c *issued) base64() string { return base64.StdEncoding.EncodeToString(c.Raw) }

func (c *issued) escaped() string { return url.PathEscape(c.pem()) }

func (c *issued) viaNginx() *Request { return request("Ssl-Client-Cert: " + c.escaped()) }

func certificateSpec(encoding, fields string) string {
	return tv(`{clientCertificate: {proxyOverwrites: [{hosts: ["*.example.com"], encoding: ` + encoding + `}], caSecretRefs: [{name: s, key: old}, {name: s, key: new}], ` + fields + "}}")
}

func TestClientCertificate(t *testing.T) {
	old, bundled, next, stranger := newRoot(), newRoot(), newRoot(), newRoot()
	spec, good := certificateSpec("Nginx", `deniedSerialNumbers: ["4f:1A"]`), old.issue("SN-1")
	types := build(t, spec, values{"old": bundled.pem() + old.pem(), "new": next.pem()})
	wantDevice(t, types, good.viaNginx(), "tv/SN-1")
	wantDevice(t, types, next.issue("SN-2").viaNginx(), "tv/SN-2")
	elsewhere := func(r *Request) { r.Host = "shop.example.org" }
	wantDevice(t, types, request().with(elsewhere).with(func(r *Request) { r.PeerCertificate = good.escaped() }), "tv/SN-1")
	wantRefused(t, types, refusals{
		Missing: {
			"nothing":                      request(),
			"a header on an unlisted host": good.viaNginx().with(elsewhere),
			"another proxy's header":       request("X-Forwarded-Tls-Client-Cert: "+good.base64(), `X-Forwarded-Client-Cert: Cert="`+good.escaped()+`"`),
		},
		Malformed: {
			"not escaped": request("Ssl-Client-Cert: %zz"), "not PEM": request("Ssl-Client-Cert: " + good.base64()),
			"not DER":  request("Ssl-Client-Cert: " + url.PathEscape(toPEM("CERTIFICATE", good.Raw[1:]))),
			"twice":    request("Ssl-Client-Cert: "+good.escaped(), "Ssl-Client-Cert: "+good.escaped()),
			"too many": request("Ssl-Client-Cert: " + strings.Repeat(good.escaped(), maxPresented+1)),
		},
		Invalid: {
			"another CA of the same name": stranger.issue("SN-1").viaNginx(),
			"with its own CA":             request("Ssl-Client-Cert: " + stranger.issue("SN-1").escaped() + stranger.escaped()),
			"before a good one":           request("Ssl-Client-Cert: " + stranger.issue("SN-9").escaped() + good.escaped()),
			"issued by a device":          request("Ssl-Client-Cert: " + good.issue("SN-9").escaped() + good.escaped()),
			"a server's":                  old.issue("SN-1", func(c *x509.Certificate) { c.ExtKeyUsage = []x509.ExtKeyUsage{x509.ExtKeyUsageServerAuth} }).viaNginx(),
			"a name with a line break":    old.issue("a\r\nX-Auth-User: alice").viaNginx(),
			"no name":                     old.issue("").viaNginx(),
		},
		Expired:   {"expired": good.viaNginx().after(2 * time.Hour), "early": good.viaNginx().after(-2 * time.Hour)},
		Withdrawn: {"denied": old.issue("SN-1", func(c *x509.Certificate) { c.SerialNumber = big.NewInt(0x4f1a) }).viaNginx()},
	})

	types, _ = tryBuild(t, spec, values{"new": next.pem()})
	wantDevice(t, types, next.issue("SN-2").viaNginx(), "tv/SN-2")
	wantRefused(t, types, refusals{Invalid: {"its CA is lost": good.viaNginx()}})
}

func TestEachProxysEncoding(t *testing.T) {
	root := newRoot()
	middle := root.issue("Factory", asCA)
	direct, leaf, secret := root.issue("SN-1"), middle.issue("SN-1"), values{"old": root.pem(), "new": root.pem()}
	const xfcc, traefik = "X-Forwarded-Client-Cert: ", "X-Forwarded-Tls-Client-Cert: "
	cert := `Cert="` + direct.escaped() + `"`
	for encoding, lines := range map[string]struct{ good, bad []string }{
		"Caddy":   {[]string{"Ssl-Client-Cert: " + direct.base64()}, []string{"Ssl-Client-Cert: " + direct.escaped()}},
		"Traefik": {[]string{traefik + leaf.base64() + "," + middle.base64(), traefik + url.QueryEscape(direct.base64())}, []string{traefik + ",", traefik + "AAAA"}},
		"Envoy": {
			[]string{
				xfcc + `By=spiffe://a/b;Hash=00;` + cert + `;Subject="CN=a\"b,O=c;Cert=d";DNS=a;DNS=b`,
				xfcc + `Cert="` + leaf.escaped() + `";Chain="` + leaf.escaped() + middle.escaped() + `"`,
			},
			[]string{xfcc + cert + ",Hash=00", xfcc + cert + ";URI=a:b;" + cert, xfcc + `Subject="CN=SN-1"`, xfcc + `Cert="\`},
		},
	} {
		types := build(t, certificateSpec(encoding, ""), secret)
		for _, line := range lines.good {
			wantDevice(t, types, request(line), "tv/SN-1")
		}
		for _, line := range lines.bad {
			wantRefused(t, types, refusals{Malformed: {line: request(line)}})
		}
	}
	types := build(t, certificateSpec("Traefik", `deniedSerialNumbers: ["`+middle.SerialNumber.Text(16)+`"]`), secret)
	wantDevice(t, types, request(traefik+leaf.base64()+","+middle.base64()), "tv/SN-1")
	namesake := middle.issue("SN-2", func(c *x509.Certificate) { c.SerialNumber = middle.SerialNumber })
	wantRefused(t, types, refusals{Withdrawn: {"it has its issuer's number": request(traefik + namesake.base64() + "," + middle.base64())}})
}

func TestSubjectAndSANRules(t *testing.T) {
	root := newRoot()
	leaf := root.issue("SN-1", func(c *x509.Certificate) {
		c.URIs = []*url.URL{must(url.Parse("spiffe://example.org/ns/prod/sa/backup"))}
		c.DNSNames, c.EmailAddresses = []string{"a.test", "tv.example.org"}, []string{"tv@example.org"}
		c.Subject.Organization, c.Subject.OrganizationalUnit = []string{"Acme"}, []string{"Shops", "TVs"}
	})
	const spiffe = "tv/spiffe://example.org/ns/prod/sa/backup"
	for rules, want := range map[string]string{
		`organizationalUnits: [TVs]`:                       spiffe,
		`uris: ["spiffe://example.org/*"]`:                 spiffe,
		`uris: [x, "spiffe://example.org/ns/*/sa/backup"]`: spiffe,
		`dnsNames: ["*.example.org"], commonNames: [SN-*]`: "tv/tv.example.org",
		`emailAddresses: ["*@example.org"]`:                "tv/tv@example.org",
		`commonNames: [SN-*], organizations: [Acme]`:       "tv/SN-1",
		`uris: ["spiffe://example.org/*/backup"]`:          "",
		`uris: ["spiffe://example.org/ns/prod"]`:           "",
		`dnsNames: [example.org, a.t.st]`:                  "",
		`commonNames: [SN-*], organizations: [Globex]`:     "",
	} {
		types := build(t, certificateSpec("Nginx", rules), values{"old": root.pem(), "new": root.pem()})
		if got, refusal := run(types, leaf.viaNginx()); got != want || (refusal == nil) != (want != "") {
			t.Errorf("%s: got %q and %+v, want %q", rules, got, refusal, want)
		}
	}
}
