package compiled

import (
	"bytes"
	"errors"
	"os"
	"path/filepath"
	"reflect"
	"strings"
	"testing"
	"time"

	metav1 "k8s.io/apimachinery/pkg/apis/meta/v1"

	"github.com/sealgate/sealgate/api/v1alpha1"
	"github.com/sealgate/sealgate/internal/hostname"
	"github.com/sealgate/sealgate/internal/keyring"
	"github.com/sealgate/sealgate/internal/users"
)

var (
	start    = time.Date(2026, 1, 1, 0, 0, 0, 0, time.UTC)
	schedule = keyring.Schedule{Interval: time.Hour, Keys: 4}

	store = &KeyStore{Name: "private", EmergencyToken: "first-leak", Ring: keyring.Ring{
		{ID: keyring.ID{1}, Secret: bytes.Repeat([]byte{1}, 32), Start: start, Schedule: schedule, DropAt: start.Add(4 * time.Hour)},
		{ID: keyring.ID{2}, Secret: bytes.Repeat([]byte{2}, 32), Start: start.Add(time.Hour), Schedule: schedule},
	}}
	realm = &Realm{
		Serial: start.UnixMilli(), Secure: true, Portal: hostname.Authority{Host: "login.example.com", Port: 8443},
		Spec: v1alpha1.RealmSpec{
			PortalURL: "https://login.example.com:8443", AllowInsecureHTTP: true,
			KeyStores:     v1alpha1.KeyStoreRefs{Private: "private", Public: "public"},
			MaxSessionAge: metav1.Duration{Duration: 12 * time.Hour},
			IdentitySources: []v1alpha1.IdentitySource{
				{Name: "local", Prefix: "corp:", Users: &v1alpha1.UsersSource{SecretRef: v1alpha1.SecretKeyRef{Name: "users", Key: "users.yaml"}}},
			},
			TrustedProxies: []string{"192.0.2.0/24"},
			Throttle:       v1alpha1.Throttle{Window: metav1.Duration{Duration: 5 * time.Minute}, PerAccountAndAddress: 5, PerAccount: 20, PerAddress: 100},
			Branding:       v1alpha1.Branding{Name: "Example", LogoSecretRef: &v1alpha1.SecretKeyRef{Name: "logo", Key: "logo.svg"}},
		},
		Sources: []Source{{Name: "local", Prefix: "corp:", Users: []users.User{
			{Username: "alice", PasswordHash: "hash", Email: "alice@example.com", Groups: []string{"ops"}, Disabled: true},
		}}},
		Logo: &Logo{ContentType: "image/svg+xml", Data: []byte("<svg/>")},
	}
	domain = &TrustedDomain{
		Name: "example", Domain: "example.com", AllowedNamespaces: []string{"shop"}, CookieScope: v1alpha1.CookieScopeDomain,
		EagerHosts: []hostname.Authority{{Host: "shop.example.com"}},
	}
	policy = &AuthPolicy{
		Namespace: "shop", Name: "web.v2", Requested: []string{"*.example.org", "shop.example.com"}, Hosts: []string{"shop.example.com"},
		CaseInsensitivePaths: true, AllowCORSPreflight: true,
		App: v1alpha1.App{Name: "Shop", Description: "Orders", URL: "https://shop.example.com/start", Hidden: true},
		Rules: []v1alpha1.Rule{
			{Paths: []v1alpha1.PathMatch{{Prefix: "/pub"}, {Exact: "/healthz"}}, Methods: []string{"GET"}, Public: true},
			{Methods: []string{"DELETE"}, Deny: true},
			{Methods: []string{"POST"}, Allow: &v1alpha1.Allow{Users: []string{"alice"}, Groups: []string{"ops"}, EmailDomains: []string{"example.com"}}},
			{Allow: &v1alpha1.Allow{Authenticated: true}},
		},
	}
)

// stored reads a Secret as it would be mounted.
func stored(t *testing.T, object Object, subfolder ...string) map[string][]byte {
	data := map[string][]byte{}
	for _, key := range []string{"format", "compiled.json", "sha256"} {
		var err error
		if data[key], err = os.ReadFile(filepath.Join("testdata", "format1", filepath.Join(subfolder...), object.Ref().SecretName(), key)); err != nil {
			t.Fatal(err)
		}
	}
	return data
}

// Clusters hold Secrets like these, so never regenerate them.
func TestFormat1OpensForEver(t *testing.T) {
	for _, want := range []Object{realmKey, store, devicePolicy, realm, domain, policy} {
		for origin, data := range map[string]map[string][]byte{"stored": stored(t, want), "encoded": Encode(want)} {
			if got, err := Decode(want.Ref().SecretName(), data); err != nil || !reflect.DeepEqual(got, want) {
				t.Errorf("%s %s: got %+v, %v", origin, want.Ref(), got, err)
			}
		}
	}
}

func TestRefusedSecrets(t *testing.T) {
	name := policy.Ref().SecretName()
	edited := func(key, from, to string) map[string][]byte {
		data := stored(t, policy)
		data[key] = bytes.Replace(data[key], []byte(from), []byte(to), 1)
		return data
	}
	newCondition := edited(payloadKey, `"public":true`, `"public":true,"onlyFrom":"192.0.2.0/24"`)
	newCondition[checksumKey] = checksum(newCondition[payloadKey])
	for _, c := range []struct {
		name  string
		data  map[string][]byte
		want  string
		newer bool
	}{
		{name, edited(formatKey, "1", "2"), "format is 2", true},
		{name, newCondition, "onlyFrom", true},
		{name, nil, "no format", false},
		{name, edited(payloadKey, "/pub", "/"), "checksum", false},
		{"sealgate-authpolicy-bank.web.v2", Encode(policy), "instead of", false},
		{"users", Encode(policy), "its name", false},
		{store.Ref().SecretName(), Encode(&KeyStore{Name: store.Name}), "no keys", false},
		{realmKey.Ref().SecretName(), Encode(&RealmKey{Secret: realmKey.Secret[1:]}), "malformed", false},
		{"sealgate-realmkey-other", Encode(realmKey), "instead of", false},
	} {
		if got, err := Decode(c.name, c.data); got != nil || err == nil || !strings.Contains(err.Error(), c.want) || errors.Is(err, ErrNewerFormat) != c.newer {
			t.Errorf("want %q, got %v, %v", c.want, got, err)
		}
	}
}

func TestSecretNames(t *testing.T) {
	for _, ref := range []Ref{{KindAuthPolicy, "a-b", "c"}, {KindAuthPolicy, "a", "b-c"}, {KindAuthPolicy, "a", "b.c"}, {KindKeyStore, "", "a.b"}} {
		if got, ok := ParseSecretName(ref.SecretName()); !ok || got != ref {
			t.Errorf("%v came back as %v", ref, got)
		}
	}
	if name := (Ref{KindRealm, "shop", "default"}).SecretName(); name != "" {
		t.Errorf("an app team's Realm would be stored as %s", name)
	}
}
