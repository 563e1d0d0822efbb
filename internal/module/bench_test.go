package module

import (
	"crypto"
	"crypto/ecdsa"
	"crypto/ed25519"
	"crypto/hmac"
	"crypto/rand"
	"crypto/rsa"
	"crypto/sha256"
	"crypto/x509"
	"encoding/base64"
	"fmt"
	"testing"
	"time"

	"github.com/go-jose/go-jose/v4"

	"github.com/sealgate/sealgate/internal/devicetoken"
)

// BenchmarkModule is what a chain of one module adds to a check: reading the
// request's type, and verifying its credential.
func BenchmarkModule(b *testing.B) {
	ec, rsaKey, edKey := newECKey(), must(rsa.GenerateKey(rand.Reader, 2048)), ed25519.NewKeyFromSeed([]byte(password))
	each := func(name, spec string, secret values, requests ...*Request) {
		b.Run(name, func(b *testing.B) { accept(b, build(b, spec, secret), requests) })
	}

	each("passThrough", tv("{passThrough: {}}"), nil, request())
	each("session", tv("{session: {}}"), nil, request().with(func(r *Request) { r.SignedIn = true }))
	each("ipAllowList", tv(`{ipAllowList: {cidrs: ["2001:db8::/32", 198.51.100.0/24, 192.0.2.0/24]}}`), nil, from("192.0.2.1"))

	records := values{}
	var last string
	for i := range 1000 {
		token, record, _ := devicetoken.New(fmt.Sprint("SN-", i), time.Time{})
		last, records[record.ID()] = token, record.String()
	}
	each("deviceToken", tv("{deviceToken: {secretName: s}}"), records, bearing(last))

	partner := func(fields string) string {
		return tv("{partnerToken: {audience: shop, partners: [{name: acme, subjects: [SN-*], " + fields + "}]}}")
	}
	const issuer, ref = `issuer: "https://acme.test", `, ": [{name: s, key: key}]"
	each("partnerToken/HS256", partner(issuer+"sharedSecretRefs"+ref), values{"key": password}, bearing(token(jose.HS256, []byte(password), nil)))
	for _, c := range []struct {
		algorithm jose.SignatureAlgorithm
		key       crypto.Signer
	}{{jose.RS256, rsaKey}, {jose.ES256, ec}, {jose.EdDSA, edKey}} {
		each("partnerToken/"+string(c.algorithm), partner(issuer+"keySecretRefs"+ref), values{"key": publicPEM(c.key)}, bearing(token(c.algorithm, c.key, nil)))
	}
	minting, realmKey := partner("minting: {lifetime: 1h, passwordSecretRefs"+ref+"}"), []byte(password)
	minted := must(build(b, minting, values{"key": password}).Mint(Order{Partner: "acme", Password: password, Type: "tv", Device: "SN-1"}, realmKey, epoch))
	each("partnerToken/minted", minting, values{"key": password}, bearing(minted.Token).with(func(r *Request) { r.RealmKey = realmKey }))

	signatures := func(algorithm, key string, sign func(base []byte) []byte) {
		spec := tv("{signedRequest: {maxAge: 1m, keys: [{id: job, algorithm: " + algorithm + ", secretRef: {name: s, key: key}}]}}")
		b.Run("signedRequest/"+algorithm, func(b *testing.B) { accept(b, build(b, spec, values{"key": key}), signedWithNonces(sign)) })
	}
	signatures("hmac-sha256", password, func(base []byte) []byte {
		mac := hmac.New(sha256.New, []byte(password))
		mac.Write(base)
		return mac.Sum(nil)
	})
	signatures("ed25519", publicPEM(edKey), func(base []byte) []byte { return ed25519.Sign(edKey, base) })
	signatures("ecdsa-p256-sha256", publicPEM(ec), func(base []byte) []byte {
		digest := sha256.Sum256(base)
		r, s, _ := ecdsa.Sign(rand.Reader, ec, digest[:])
		return append(r.FillBytes(make([]byte, 32)), s.FillBytes(make([]byte, 32))...)
	})

	certificate := func(name string, ca string, presented string) {
		each("clientCertificate/"+name, certificateSpec("Nginx", "commonNames: [SN-*]"), values{"old": ca, "new": ca}, request("Ssl-Client-Cert: "+presented))
	}
	root := newRoot()
	leaf, factory := root.issue("SN-1"), root.issue("Factory", asCA)
	certificate("P-256", root.pem(), leaf.escaped())
	certificate("P-256-with-intermediate", root.pem(), factory.issue("SN-1").escaped()+factory.escaped())
	underRSA := func(c *issued, parent *x509.Certificate) *issued {
		template := *c.Certificate
		template.SignatureAlgorithm = x509.SHA256WithRSA
		return &issued{Certificate: must(x509.ParseCertificate(must(x509.CreateCertificate(rand.Reader, &template, parent, rsaKey.Public(), rsaKey))))}
	}
	rsaRoot := underRSA(root, &x509.Certificate{Subject: root.Subject})
	certificate("RSA-2048", rsaRoot.pem(), underRSA(leaf, rsaRoot.Certificate).escaped())
}

// accept sends the requests in turn. A new replica takes over after the last, so none is a replay.
func accept(b *testing.B, types *Types, requests []*Request) {
	var replays *Replays
	b.ReportAllocs()
	for i := 0; b.Loop(); i++ {
		if i == len(requests) {
			i = 0
		}
		if i == 0 && len(requests) > 1 {
			replays = &Replays{}
		}
		requests[i].Replays = replays
		if _, refusal := run(types, requests[i]); refusal != nil {
			b.Fatalf("refused: %+v", refusal)
		}
	}
}

// signedWithNonces signs ahead of time, so that only verifying is measured.
func signedWithNonces(sign func(base []byte) []byte) []*Request {
	requests := make([]*Request, 4096)
	for i := range requests {
		input := fmt.Sprintf(`("@method" "@authority" "@path" "@query");created=%d;keyid="job";nonce=%q`, epoch.Unix(), rand.Text())
		base := fmt.Appendf(nil, "\"@method\": GET\n\"@authority\": %s\n\"@path\": /\n\"@query\": ?\n\"@signature-params\": %s", shop, input)
		requests[i] = request("Signature-Input: a="+input, "Signature: a=:"+base64.StdEncoding.EncodeToString(sign(base))+":")
	}
	return requests
}
