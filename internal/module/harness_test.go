package module

import (
	"crypto"
	"crypto/x509"
	"encoding/pem"
	"net/http"
	"strings"
	"testing"
	"time"

	"sigs.k8s.io/yaml"

	"github.com/sealgate/sealgate/api/v1alpha1"
	"github.com/sealgate/sealgate/internal/compiled"
)

const (
	shop     = "shop.example.com"
	password = "0123456789abcdef0123456789abcdef"
)

var epoch = time.Date(2026, 1, 1, 0, 0, 0, 0, time.UTC)

// values are the keys of the one Secret, which is named s.
type values map[string]string

func must[T any](value T, err error) T {
	if err != nil {
		panic(err)
	}
	return value
}

// tryBuild returns what a server would run: the chains made from the values that the compiler kept.
func tryBuild(t testing.TB, spec string, secret values) (*Types, []Problem) {
	t.Helper()
	var parsed v1alpha1.DeviceTypes
	if err := yaml.UnmarshalStrict([]byte(strings.ReplaceAll(spec, "\t", " ")), &parsed); err != nil {
		t.Fatal(err)
	}
	secrets := compiled.Secrets{}
	for key, value := range secret {
		secrets.Put("s", key, []byte(value))
	}
	_, found := Build("default", &parsed, secrets)
	types, _ := Build("default", &parsed, found.Used)
	return types, found.Problems
}

func build(t testing.TB, spec string, secret values) *Types {
	t.Helper()
	types, problems := tryBuild(t, spec, secret)
	if len(problems) > 0 {
		t.Fatal(problems)
	}
	return types
}

// tv is a spec with one type, whose modules and further fields are given.
func tv(modules string, fields ...string) string {
	return "{from: {header: Type, serialNumber: {header: Serial}}, types: [{name: tv, modules: [" + modules + "], " + strings.Join(fields, ", ") + "}]}"
}

// request is a TV's GET of the shop's root.
func request(headers ...string) *Request {
	header := http.Header{"Type": {"tv"}}
	for _, line := range headers {
		name, value, _ := strings.Cut(line, ": ")
		header.Add(name, value)
	}
	return &Request{
		Method: "GET", Secure: true, Host: shop, Authority: shop, URI: "/", Header: header, Now: epoch, Memory: Memory{Replays: &Replays{}},
		Encodings: []v1alpha1.CertificateEncoding{"Nginx", "Caddy", "Traefik", "Envoy"},
	}
}

func (r *Request) with(edit func(*Request)) *Request {
	edit(r)
	return r
}

func (r *Request) after(d time.Duration) *Request {
	r.Now = r.Now.Add(d)
	return r
}

func run(types *Types, r *Request) (string, *Refusal) {
	chain, refusal := types.Choose(r)
	if refusal != nil {
		return "", refusal
	}
	return chain.Verify(r)
}

func wantDevice(t *testing.T, types *Types, r *Request, want string) {
	t.Helper()
	if got, refusal := run(types, r); refusal != nil || got != want {
		t.Errorf("got %q and %+v, want %q", got, refusal, want)
	}
}

// refusals are requests by what is wrong with them, under the fault that each must get.
type refusals map[Fault]map[string]*Request

func wantRefused(t *testing.T, types *Types, all refusals) {
	t.Helper()
	for want, requests := range all {
		for name, r := range requests {
			if device, got := run(types, r); got == nil || got.Fault != want || device != "" {
				t.Errorf("%s: got %q and %+v, want fault %d", name, device, got, want)
			}
		}
	}
}

func toPEM(kind string, der []byte) string {
	return string(pem.EncodeToMemory(&pem.Block{Type: kind, Bytes: der}))
}

func publicPEM(key crypto.Signer) string {
	return toPEM("PUBLIC KEY", must(x509.MarshalPKIXPublicKey(key.Public())))
}
