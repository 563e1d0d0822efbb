package module

import (
	"crypto/elliptic"
	"crypto/hmac"
	"crypto/sha256"
	"encoding/base64"
	"encoding/json"
	"fmt"
	"math/big"
	"net/http"
	"net/url"
	"os"
	"strings"
	"testing"
	"time"
)

const signedSpec = `{signedRequest: {maxAge: 1m, keys: [
	{id: hmac-sha256, device: job, algorithm: hmac-sha256, secretRef: {name: s, key: hmac-sha256}},
	{id: ed25519, device: job, algorithm: ed25519, secretRef: {name: s, key: ed25519}},
	{id: ecdsa-p256-sha256, device: job, algorithm: ecdsa-p256-sha256, secretRef: {name: s, key: ecdsa-p256-sha256}}]}}`

// fixtures were signed at epoch by testdata/sign.mjs.
var fixtures = func() (all struct {
	Keys     values
	Requests []fixture
},
) {
	if err := json.Unmarshal(must(os.ReadFile("testdata/signatures.json")), &all); err != nil {
		panic(err)
	}
	return all
}()

type fixture struct {
	Algorithm, Method, URL string
	Headers                []string
}

func (f fixture) request() *Request {
	target := must(url.Parse(f.URL))
	return request(f.Headers...).with(func(r *Request) { r.Method, r.Authority, r.URI = f.Method, target.Host, target.RequestURI() })
}

func (r *Request) edited(header string, edit func(string) string) *Request {
	r.Header.(http.Header).Set(header, edit(r.Header.Values(header)[0]))
	return r
}

func TestSignaturesOfAnotherImplementation(t *testing.T) {
	types := build(t, tv(signedSpec), fixtures.Keys)
	if len(fixtures.Requests) == 0 {
		t.Fatal("there are no fixtures")
	}
	for _, f := range fixtures.Requests {
		t.Run(f.Algorithm+" "+f.Method, func(t *testing.T) {
			used := f.request().after(time.Minute)
			wantDevice(t, types, used, "tv/job")
			wantRefused(t, types, refusals{
				Replayed: {"again": used, "with no memory": f.request().with(func(r *Request) { r.Replays = nil })},
				Expired:  {"late": f.request().after(61 * time.Second), "early": f.request().after(-31 * time.Second)},
				Invalid: {
					"another method":  f.request().with(func(r *Request) { r.Method = "PATCH" }),
					"another host":    f.request().with(func(r *Request) { r.Authority = "blog.example.com" }),
					"another path":    f.request().with(func(r *Request) { r.URI = "/admin" + r.URI }),
					"another query":   f.request().with(func(r *Request) { r.URI += "?admin" }),
					"an override":     f.request().with(func(r *Request) { r.Header.(http.Header).Set("X-HTTP-Method", "DELETE") }),
					"another nonce":   f.request().edited("Signature-Input", strings.NewReplacer(`nonce="`, `nonce="x`).Replace),
					"another key":     f.request().edited("Signature-Input", strings.NewReplacer(`keyid="`, `keyid="x`).Replace),
					"an empty one":    f.request().edited("Signature", func(string) string { return "sig=::" }),
					"algorithm none":  f.request().edited("Signature-Input", strings.NewReplacer(`alg="`+f.Algorithm, `alg="none`).Replace),
					"a shortened one": f.request().edited("Signature", func(s string) string { return s[:len("sig=:")+16] + ":" }),
				},
			})
		})
	}
}

// signed is a GET of the root, with a signature made by hand.
func signed(secret, components, parameters string) *Request {
	lines := map[string]string{`"@method"`: "GET", `"@authority"`: shop, `"@path"`: "/", `"@query"`: "?", `"type"`: "tv"}
	input, mac := "("+components+")"+parameters, hmac.New(sha256.New, []byte(secret))
	for name := range strings.FieldsSeq(components) {
		fmt.Fprintf(mac, "%s: %s\n", name, lines[name])
	}
	fmt.Fprintf(mac, `"@signature-params": %s`, input)
	return request(`Signature-Input: cdn=();keyid="cdn"`, "Signature-Input: a="+input, "Signature: cdn=::, a=:"+base64.StdEncoding.EncodeToString(mac.Sum(nil))+":")
}

func TestWhatASignatureMustCover(t *testing.T) {
	const usual = `"@method" "@authority" "@path" "@query"`
	types, secret := build(t, tv(signedSpec), fixtures.Keys), fixtures.Keys["hmac-sha256"]
	created := fmt.Sprintf(";created=%d", epoch.Unix())
	parameters := created + `;keyid="hmac-sha256"`
	wantDevice(t, types, signed(secret, usual+` "type"`, parameters), "tv/job")
	for name := range strings.FieldsSeq(usual) {
		fewer := strings.Join(strings.Fields(strings.Replace(usual, name, "", 1)), " ")
		wantRefused(t, types, refusals{Invalid: {"without " + name: signed(secret, fewer, parameters)}})
	}
	wantRefused(t, types, refusals{
		Missing: {"nothing": request()},
		Expired: {"past its own expiry": signed(secret, usual, parameters+fmt.Sprintf(";expires=%d", epoch.Unix()+5)).after(6 * time.Second)},
		Invalid: {
			"another secret":           signed(password, usual, parameters),
			"another alg":              signed(secret, usual, parameters+`;alg="ed25519"`),
			"a public key as a secret": signed(fixtures.Keys["ed25519"], usual, created+`;keyid="ed25519";alg="hmac-sha256"`),
			"the same with no alg":     signed(fixtures.Keys["ed25519"], usual, created+`;keyid="ed25519"`),
			"a header that is absent":  signed(secret, usual+` "date"`, parameters),
		},
		Malformed: {
			"no created":           signed(secret, usual, `;keyid="hmac-sha256"`),
			"expires as text":      signed(secret, usual, parameters+`;expires="1"`),
			"a repeated component": signed(secret, usual+` "@path"`, parameters),
			"a parameter":          signed(secret, usual+` "type";bs`, parameters),
			"no input":             request("Signature: a=::"),
			"no signature":         request("Signature-Input: a=()" + parameters),
		},
	})
}

func TestTwoSignaturesUnderKnownKeysAreRefused(t *testing.T) {
	types, first := build(t, tv(signedSpec), fixtures.Keys), fixtures.Requests[0]
	andUnder := func(keyID string) *Request {
		return first.request().
			edited("Signature-Input", func(s string) string { return s + `, b=();keyid="` + keyID + `"` }).
			edited("Signature", func(s string) string { return s + ", b=::" })
	}
	wantDevice(t, types, andUnder("cdn"), "tv/job")
	wantRefused(t, types, refusals{Malformed: {"an HMAC": andUnder("hmac-sha256"), "an Ed25519": andUnder("ed25519")}})
}

func TestAnECDSASignaturesTwinIsAReplay(t *testing.T) {
	types, r := build(t, tv(signedSpec), fixtures.Keys), fixtures.Requests[len(fixtures.Requests)-1].request()
	wantDevice(t, types, r, "tv/job")
	wantRefused(t, types, refusals{Replayed: {"the twin": r.edited("Signature", func(header string) string {
		value := must(base64.StdEncoding.DecodeString(strings.Split(header, ":")[1]))
		new(big.Int).Sub(elliptic.P256().Params().N, new(big.Int).SetBytes(value[32:])).FillBytes(value[32:])
		return "sig=:" + base64.StdEncoding.EncodeToString(value) + ":"
	})}})
}

func TestAFullMemoryLetsNoReplayInAndShutsNobodyElseOut(t *testing.T) {
	replays, now := &Replays{limit: 100}, epoch.Add(time.Minute)
	first := func(key byte, n int) bool {
		return replays.first([32]byte{key}, fmt.Append(nil, n), epoch.Unix()+int64(n/20), time.Minute, now)
	}
	first('q', 0)
	for n := range 1000 {
		if !first('f', n) || replays.size > 100 {
			t.Fatalf("signature %d was refused, or %d are held", n, replays.size)
		}
	}
	for n := range 1000 {
		if first('f', n) {
			t.Fatalf("signature %d passed twice", n)
		}
	}
	if first('q', 0) || !first('q', 1) {
		t.Error("the flood affected another key")
	}
	if replays.sweep(now.Add(time.Hour)); replays.size != 0 || len(replays.signers) != 0 {
		t.Errorf("an hour later it holds %d signatures of %d keys", replays.size, len(replays.signers))
	}
}

func FuzzSignatureHeaders(f *testing.F) {
	for _, fixture := range fixtures.Requests[:4] {
		header := fixture.request().Header
		f.Add(header.Values("Signature-Input")[0], header.Values("Signature")[0])
	}
	f.Add(`a=(@1 %"%");keyid=?1`, `a=%"`)
	f.Fuzz(func(t *testing.T, input, value string) {
		got, refusal := readSignature(request("Signature-Input: "+input, "Signature: "+value), func(string) bool { return true })
		if refusal == nil && !strings.Contains(string(got.base), `"@method": GET`) {
			t.Errorf("the base is %q", got.base)
		}
	})
}
