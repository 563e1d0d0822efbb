package module

import (
	"crypto/ed25519"
	"crypto/rand"
	"crypto/rsa"
	"encoding/base64"
	"encoding/json"
	"errors"
	"maps"
	"os"
	"strings"
	"testing"
	"time"

	"github.com/go-jose/go-jose/v4"
	"github.com/go-jose/go-jose/v4/jwt"
)

type claims = map[string]any

// token is a good one from acme for SN-1, but for the changes. A nil removes a claim.
func token(algorithm jose.SignatureAlgorithm, key any, changes claims) string {
	all := claims{"iss": "https://acme.test", "aud": []string{"other", "shop"}, "sub": "SN-1", "exp": epoch.Unix() + 60}
	maps.Copy(all, changes)
	maps.DeleteFunc(all, func(_ string, value any) bool { return value == nil })
	return must(jwt.Signed(must(jose.NewSigner(jose.SigningKey{Algorithm: algorithm, Key: key}, nil))).Claims(all).Serialize())
}

func bearing(token string) *Request { return request("Authorization: Bearer " + token) }

func keySet(keys ...jose.JSONWebKey) string {
	return string(must(json.Marshal(jose.JSONWebKeySet{Keys: keys})))
}

func TestPartnerToken(t *testing.T) {
	ec, rsaKey, edKey := newECKey(), must(rsa.GenerateKey(rand.Reader, 2048)), ed25519.NewKeyFromSeed([]byte(password))
	types := build(t, tv(`{partnerToken: {audience: shop, partners: [
		{name: acme, issuer: "https://acme.test", subjects: [SN-*], keySecretRefs: [{name: s, key: pem}, {name: s, key: jwks}]},
		{name: globex, issuer: globex, sharedSecretRefs: [{name: s, key: shared}]}]}}`, "deniedDevices: [tv/acme/SN-2]"), values{
		"pem": publicPEM(ec) + publicPEM(edKey), "shared": password + "\n",
		"jwks": keySet(jose.JSONWebKey{Key: rsaKey.Public(), Algorithm: "RS256"}, jose.JSONWebKey{Key: []byte(password)}),
	})
	for algorithm, key := range map[jose.SignatureAlgorithm]any{jose.ES256: ec, jose.RS256: rsaKey, jose.EdDSA: edKey} {
		wantDevice(t, types, bearing(token(algorithm, key, nil)), "tv/acme/SN-1")
	}
	wantDevice(t, types, bearing(token(jose.HS256, []byte(password), claims{"iss": "globex", "aud": "shop"})), "tv/globex/SN-1")

	with := func(changes claims) *Request { return bearing(token(jose.ES256, ec, changes)) }
	parts, encode := strings.Split(token(jose.ES256, ec, nil), "."), base64.RawURLEncoding.EncodeToString
	otherClaims := strings.Split(token(jose.ES256, ec, claims{"sub": "SN-9"}), ".")[1]
	embedding := must(jose.NewSigner(jose.SigningKey{Algorithm: jose.ES256, Key: newECKey()}, &jose.SignerOptions{EmbedJWK: true}))
	wantRefused(t, types, refusals{
		Missing: {"nothing": request()},
		Malformed: {
			"algorithm none": bearing(encode([]byte(`{"alg":"none"}`)) + "." + parts[1] + "."),
			"not a JWT":      bearing("a.b.c"), "empty": bearing(""), "an expiry as text": with(claims{"exp": "never"}),
			"too long": with(claims{"x": strings.Repeat("x", maxTokenSize)}),
		},
		Invalid: {
			"no signature":              bearing(parts[0] + "." + parts[1] + "."),
			"altered claims":            bearing(parts[0] + "." + otherClaims + "." + parts[2]),
			"another key":               bearing(token(jose.ES256, newECKey(), nil)),
			"a key of its own":          bearing(must(must(embedding.Sign(must(base64.RawURLEncoding.DecodeString(parts[1])))).CompactSerialize())),
			"a public key as a secret":  bearing(token(jose.HS256, []byte(publicPEM(ec)), nil)),
			"raw Ed25519 as a secret":   bearing(token(jose.HS256, []byte(edKey.Public().(ed25519.PublicKey)), nil)),
			"another partner's secret":  bearing(token(jose.HS256, []byte(password), nil)),
			"another partner's name":    with(claims{"iss": "globex"}),
			"not the JWK's algorithm":   bearing(token(jose.PS256, rsaKey, nil)),
			"no issuer":                 with(claims{"iss": nil}),
			"another audience":          with(claims{"aud": "blog"}),
			"no audience":               with(claims{"aud": nil}),
			"no expiry":                 with(claims{"exp": nil}),
			"no subject":                with(claims{"sub": nil}),
			"another subject":           with(claims{"sub": "alice"}),
			"a subject with a line end": with(claims{"sub": "SN-1\r"}),
		},
		Expired:   {"expired": with(nil).after(time.Minute), "early": with(claims{"nbf": epoch.Unix() + 31})},
		Withdrawn: {"denied": with(claims{"sub": "SN-2"})},
	})
}

type fetchedKeys struct {
	keys   []Key
	misses int
}

func (f *fetchedKeys) Keys(KeySource, time.Time) []Key { return f.keys }

func (f *fetchedKeys) Missed(KeySource) { f.misses++ }

func TestOnlyAnUnknownKeyAsksForAFetch(t *testing.T) {
	spec := tv(`{partnerToken: {audience: shop, partners: [{name: acme, issuer: "https://acme.test",
		jwks: {url: "https://acme.test/keys", bearerTokenSecretRef: {name: s, key: token}}}]}}`)
	types, key := build(t, spec, values{"token": "t\n"}), newECKey()
	fetched := &fetchedKeys{keys: must(ParseJWKS([]byte(keySet(jose.JSONWebKey{Key: key.Public(), KeyID: "1"}, jose.JSONWebKey{Key: key.Public(), KeyID: "2", Use: "enc"}))))}
	under := func(key any, id string) *Request {
		return bearing(token(jose.ES256, jose.JSONWebKey{Key: key, KeyID: id}, nil)).with(func(r *Request) { r.KeySets = fetched })
	}
	wantDevice(t, types, under(key, "1"), "tv/acme/SN-1")
	wantRefused(t, types, refusals{Invalid: {"forged": under(newECKey(), "1"), "not for signing": under(key, "2")}})
	if sources := types.KeySources(); fetched.misses != 1 || len(sources) != 1 || sources[0].BearerToken != "t" {
		t.Errorf("%d misses, and the sources are %v", fetched.misses, sources)
	}
	types, _ = tryBuild(t, spec, nil)
	wantRefused(t, types, refusals{Invalid: {"the source's Secret is lost": under(key, "1")}})
}

func TestMintedTokens(t *testing.T) {
	const partners = `modules: [{partnerToken: {audience: shop, partners: [
		{name: acme, subjects: [SN-*], minting: {lifetime: 1h, passwordSecretRefs: [{name: s, key: old}, {name: s, key: new}]}},
		{name: globex, issuer: globex, sharedSecretRefs: [{name: s, key: old}]}]}}]`
	const spec = "{from: {header: Type}, types: [{name: tv, deniedDevices: [tv/acme/SN-2], " + partners + "}, {name: kiosk, " + partners + "}]}"
	realmKey, next := []byte(strings.Repeat("k", 32)), strings.ToUpper(password)
	types := build(t, spec, values{"old": password, "new": next})
	minted := func(order Order) *Request {
		return bearing(must(types.Mint(order, realmKey, epoch)).Token).with(func(r *Request) { r.RealmKey = realmKey })
	}
	old, renewed := Order{"acme", password, "tv", "SN-1", 0}, Order{"acme", next, "tv", "SN-1", 2 * time.Hour}
	wantDevice(t, types, minted(old).after(59*time.Minute), "tv/acme/SN-1")
	wantRefused(t, types, refusals{
		Expired: {"longer than allowed": minted(renewed).after(time.Hour), "shortened": minted(Order{"acme", next, "tv", "SN-1", time.Second}).after(time.Second)},
		Invalid: {
			"for another type":      minted(Order{"acme", password, "kiosk", "SN-1", 0}),
			"of another realm":      minted(old).with(func(r *Request) { r.RealmKey = []byte(password) }),
			"with no realm key":     minted(old).with(func(r *Request) { r.RealmKey = nil }),
			"signed by the partner": bearing(token(jose.HS256, []byte(password), claims{"iss": "sealgate:default/tv/acme"})).with(func(r *Request) { r.RealmKey = realmKey }),
		},
	})
	for order, want := range map[Order]error{
		{"acme", "", "tv", "SN-1", 0}: ErrNotAPartner, {"globex", password, "tv", "SN-1", 0}: ErrNotAPartner, {"acme", password, "toaster", "SN-1", 0}: ErrNotAPartner,
		{"acme", password, "tv", "alice", 0}: ErrDevice, {"acme", password, "tv", "SN-2", 0}: ErrDevice,
	} {
		if _, err := types.Mint(order, realmKey, epoch); !errors.Is(err, want) {
			t.Errorf("%v: got %v, want %v", order, err, want)
		}
	}

	rotated, _ := tryBuild(t, spec, values{"new": next})
	wantDevice(t, rotated, minted(renewed), "tv/acme/SN-1")
	wantRefused(t, rotated, refusals{Invalid: {"its password was removed": minted(old)}})
}

// The fixture was made with Python's hmac module. Devices hold tokens like it, so never regenerate it.
func TestAMintedTokenOfVersion1Passes(t *testing.T) {
	types := build(t, tv(`{partnerToken: {audience: shop, partners: [{name: acme, minting: {lifetime: 1h, passwordSecretRefs: [{name: s, key: old}]}}]}}`), values{"old": password})
	held := bearing(string(must(os.ReadFile("testdata/minted1.jwt"))))
	held.RealmKey = []byte(strings.Repeat("k", 32))
	wantDevice(t, types, held, "tv/acme/SN-1")
}
