package module

import (
	"bytes"
	"crypto/ed25519"
	"crypto/x509"
	"crypto/x509/pkix"
	"math/big"
	"net/http"
	"strings"
	"testing"
	"time"
)

// FuzzSignedRequest varies a signed request: only what was signed may pass.
func FuzzSignedRequest(f *testing.F) {
	types := build(f, tv(signedSpec), fixtures.Keys)
	// An empty query and none are the same @query.
	describe := func(r *Request) [3]string {
		path, query, _ := strings.Cut(r.URI, "?")
		return [3]string{r.Method, path, query}
	}
	genuine := map[[3]string]bool{}
	for i, fixture := range fixtures.Requests {
		r := fixture.request()
		genuine[describe(r)] = true
		f.Add(uint(i), r.Method, r.URI, r.Header.Values("Signature-Input")[0], r.Header.Values("Signature")[0])
	}
	f.Fuzz(func(t *testing.T, pick uint, method, uri, input, value string) {
		r := fixtures.Requests[pick%uint(len(fixtures.Requests))].request()
		r.Method, r.URI = method, uri
		r.Header.(http.Header).Set("Signature-Input", input)
		r.Header.(http.Header).Set("Signature", value)
		if _, refusal := run(types, r); refusal != nil {
			return
		}
		if !genuine[describe(r)] {
			t.Error("a request that nobody signed passed")
		}
		if _, refusal := run(types, r); refusal == nil {
			t.Error("it passed twice")
		}
	})
}

// fixedCertificate is the same in every process, as a fuzzer's workers need.
func fixedCertificate(name string, seed byte, parent *x509.Certificate, parentSeed byte) *issued {
	key := func(seed byte) ed25519.PrivateKey {
		return ed25519.NewKeyFromSeed(bytes.Repeat([]byte{seed}, ed25519.SeedSize))
	}
	template := &x509.Certificate{SerialNumber: big.NewInt(int64(seed)), Subject: pkix.Name{CommonName: name}, NotBefore: epoch, NotAfter: epoch.Add(time.Hour)}
	if parent == nil {
		asCA(template)
		parent = template
	}
	return &issued{Certificate: must(x509.ParseCertificate(must(x509.CreateCertificate(nil, template, parent, key(seed).Public(), key(parentSeed)))))}
}

// FuzzCertificateHeader offers each value in every proxy's encoding: only the CA's one device may pass.
func FuzzCertificateHeader(f *testing.F) {
	root, otherRoot := fixedCertificate("Root", 1, nil, 1), fixedCertificate("Root", 2, nil, 2)
	good, forged := fixedCertificate("SN-1", 3, root.Certificate, 1), fixedCertificate("SN-9", 4, otherRoot.Certificate, 2)
	for _, value := range []string{
		good.escaped(), forged.escaped() + good.escaped(), good.base64(), forged.base64() + "," + otherRoot.base64(),
		`Hash=00;Subject="a\",b";Cert="` + good.escaped() + `"`, `Cert="` + forged.escaped() + `";Chain="` + good.escaped() + `"`, `Cert="\`,
	} {
		f.Add(value)
	}
	proxies := map[string]*Types{}
	for _, encoding := range []string{"Nginx", "Caddy", "Traefik", "Envoy"} {
		proxies[encoding] = build(f, certificateSpec(encoding, "commonNames: [SN-*]"), values{"old": root.pem(), "new": root.pem()})
	}
	f.Fuzz(func(t *testing.T, value string) {
		r := request("Ssl-Client-Cert: "+value, "X-Forwarded-Tls-Client-Cert: "+value, "X-Forwarded-Client-Cert: "+value)
		for encoding, types := range proxies {
			if device, refusal := run(types, r); refusal == nil && device != "tv/SN-1" {
				t.Errorf("%s: it passed as %q", encoding, device)
			}
		}
	})
}
