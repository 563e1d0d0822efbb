package manifest_test

import (
	"encoding/binary"
	"fmt"
	"reflect"
	"strings"
	"testing"
	"time"
	"unicode/utf16"

	"sigs.k8s.io/yaml"

	"github.com/sealgate/sealgate/api/v1alpha1"
	"github.com/sealgate/sealgate/internal/manifest"
)

const policy = `apiVersion: sealgate.io/v1alpha1
kind: AuthPolicy
metadata:
  name: web
  namespace: shop
spec:
  hosts: [shop.example.com]
  app: {name: Café 🍰}
  rules:
  - paths: [{prefix: /public}]
    public: true
  - allow: {groups: [ops]}
`

const keyStore = `apiVersion: sealgate.io/v1alpha1
kind: KeyStore
metadata: {name: keys}
spec:
  rotationInterval: 1h
  keys: 4
`

const realm = `apiVersion: sealgate.io/v1alpha1
kind: Realm
metadata: {name: default}
spec:
  portalURL: https://login.example.com
  keyStores: {private: keys, public: keys}
  identitySources:
  - {name: local, users: {secretRef: {name: users, key: users.yaml}}}
`

const domain = `apiVersion: sealgate.io/v1alpha1
kind: TrustedDomain
metadata: {name: example}
spec: {domain: example.com, allowedNamespaces: [shop]}
`

const secretHead = "apiVersion: v1\nkind: Secret\nmetadata: {name: users}\n"

func parse(text string) (*manifest.Set, manifest.Errors) {
	return manifest.Merge([]*manifest.File{manifest.Parse("in.yaml", []byte(text), "sealgate")}, "sealgate", nil)
}

func mustParse(t *testing.T, text string) *manifest.Set {
	t.Helper()
	set, errs := parse(text)
	if len(errs) > 0 {
		t.Fatal(errs)
	}
	return set
}

func edit(text string, oldNew ...string) string { return strings.NewReplacer(oldNew...).Replace(text) }

func TestEveryWayOfSavingAPolicyReadsTheSame(t *testing.T) {
	asJSON, err := yaml.YAMLToJSON([]byte(policy))
	if err != nil {
		t.Fatal(err)
	}
	asUTF16, err := binary.Append(nil, binary.LittleEndian, utf16.Encode([]rune("\uFEFF"+policy)))
	if err != nil {
		t.Fatal(err)
	}
	want := mustParse(t, policy).Resources
	if got := want.AuthPolicies[0].Spec; got.App.Name != "Café 🍰" || !got.Rules[0].Public || got.Rules[1].Allow.Groups[0] != "ops" {
		t.Fatalf("read %+v", got)
	}
	for name, text := range map[string]string{
		"byte-order mark":  "\uFEFF" + policy,
		"UTF-16":           string(asUTF16),
		"CRLF":             edit(policy, "\n", "\r\n"),
		"joined with cat":  "\uFEFF# one\n---\n\uFEFF" + policy,
		"empty documents":  "---\n# nothing\n---\n" + policy + "---\n...\n",
		"YAML 1.1 boolean": edit(policy, "true", "yes"),
		"null field":       policy + "  caseInsensitivePaths:\n",
		"JSON":             string(asJSON),
		"escaped JSON":     edit(string(asJSON), "🍰", `\ud83c\udf70`, "/", `\/`, ",", ",\n\t"),
		"JSON stream":      `{"apiVersion":"v1","kind":"Service"}` + string(asJSON),
		"flow YAML":        "{apiVersion: v1, kind: List, items: [" + string(asJSON) + "]}",
		"merge key":        edit(policy, "public: true", "<<: [{public: true, paths: [{prefix: /loses}]}, {public: false}]"),
		"anchor":           "kind: List\nitems:\n- {apiVersion: v1, kind: ConfigMap, data: &app {name: Café 🍰}}\n- " + edit(policy, "\n", "\n  ", "{name: Café 🍰}", "*app"),
		"exported":         edit(policy, "  name: web\n", "  name: web\n  uid: a-b\n  generation: 3\n  creationTimestamp: 2026-01-02T03:04:05Z\n  managedFields: [{fieldsV1: {f:spec: {}}}]\n") + "status: {hosts: [old.example.com], extra: 1}\n",
		"unrelated kinds":  policy + "---\n{apiVersion: kuadrant.io/v1, kind: AuthPolicy, spec: {x: 1}}\n---\n{apiVersion: apps/v1, kind: Deployment}\n",
		"an app's Secret":  policy + "---\n{apiVersion: v1, kind: Secret, metadata: {name: db, namespace: shop}, data: {a: '!'}}\n",
	} {
		t.Run(name, func(t *testing.T) {
			if got := mustParse(t, text).Resources; !reflect.DeepEqual(got, want) {
				t.Errorf("got %+v, want %+v", got, want)
			}
		})
	}
}

func TestDefaults(t *testing.T) {
	got := mustParse(t, strings.Join([]string{realm, domain, keyStore, edit(policy, "  namespace: shop\n", "")}, "---\n")).Resources
	if spec := got.Realms[0].Spec; spec.MaxSessionAge.Duration != 12*time.Hour || spec.Throttle.PerAccountAndAddress != 5 {
		t.Errorf("Realm: %+v", spec)
	}
	if scope := got.TrustedDomains[0].Spec.CookieScope; scope != v1alpha1.CookieScopeHost {
		t.Errorf("cookieScope is %q", scope)
	}
	if admin, app := got.KeyStores[0].Namespace, got.AuthPolicies[0].Namespace; admin != "sealgate" || app != "default" {
		t.Errorf("namespaces are %q and %q", admin, app)
	}
}

func TestStringDataWinsOverData(t *testing.T) {
	got := mustParse(t, secretHead+"data: {a: b25l, b: dHdv}\nstringData: {b: three, day: 2026-01-02}\n").Resources.Secrets["users"]
	if want := (map[string][]byte{"a": []byte("one"), "b": []byte("three"), "day": []byte("2026-01-02")}); !reflect.DeepEqual(got, want) {
		t.Errorf("got %q", got)
	}
}

func TestOneMistakeGivesOneErrorWithItsPlaceAndFix(t *testing.T) {
	const web, keys = "AuthPolicy shop/web: ", "KeyStore sealgate/keys: "
	for _, c := range []struct{ text, want string }{
		{edit(policy, "hosts", "host"), "7: " + web + `spec.host: unknown field; did you mean "hosts"?`},
		{edit(policy, "groups", "gruops"), "12: " + web + `spec.rules[1].allow.gruops: unknown field; did you mean "groups"?`},
		{edit(policy, "allow: {groups: [ops]}", "groups: [ops]"), "12: " + web + "spec.rules[1].groups: unknown field; indent it under allow"},
		{edit(policy, "namespace", "namspace"), `5: AuthPolicy default/web: metadata.namspace: unknown field; did you mean "namespace"?`},
		{keyStore + "  colour: red\n", "7: " + keys + "spec.colour: unknown field; the fields here are keys, rotationInterval"},
		{keyStore + "  keys: 5\n", "7: " + keys + "spec.keys: is already set on line 6"},
		{edit(policy, "[shop.example.com]", "shop.example.com"), "7: " + web + "spec.hosts: must be a list"},
		{edit(policy, "[shop.", "[https://shop."), "7: " + web + "spec.hosts[0]: must be a DNS name"},
		{edit(policy, "true", `"true"`), "11: " + web + "spec.rules[0].public: must be true or false"},
		{edit(policy, "[ops]", "[no]"), "12: " + web + "spec.rules[1].allow.groups[0]: must be text"},
		{edit(policy, " [{prefix: /public}]", ""), "10: " + web + "spec.rules[0].paths: is empty"},
		{policy + "  -\n", "13: " + web + "spec.rules[2]: is empty"},
		{policy + "    deny: true\n", "12: " + web + "spec.rules[1]: set exactly one of allow"},
		{edit(policy, "name: web", "name: Web_1"), "4: AuthPolicy shop/Web_1: metadata.name: must be lower-case"},
		{edit(policy, "  name: web\n", ""), "3: AuthPolicy: metadata.name: is required"},
		{edit(keyStore, "  keys: 4\n", ""), "4: " + keys + "spec.keys: is required"},
		{edit(keyStore, "keys: 4", "keys: 1"), "6: " + keys + "spec.keys: must be greater than or equal to 2"},
		{edit(keyStore, "1h", "3600"), "5: " + keys + "spec.rotationInterval: must be a duration"},
		{edit(domain, "[shop]", "[shop], cookieScope: host"), `4: TrustedDomain sealgate/example: spec.cookieScope: "host" is not one of the supported values: "Host", "Domain"`},
		{edit(realm, "https", "http"), "5: Realm sealgate/default: spec.portalURL: plain HTTP exposes"},
		{edit(realm, "default", "main"), "1: Realm sealgate/main: there is one Realm"},
		{realm + "  - {name: local, users: {secretRef: {name: a, key: b}}}\n", "9: Realm sealgate/default: spec.identitySources[1]: repeats"},
		{edit(keyStore, "KeyStore", "Keystore"), `2: Keystore sealgate/keys: kind: unknown kind; did you mean "KeyStore"?`},
		{edit(policy, "v1alpha1", "v1"), "1: " + web + "apiVersion: must be sealgate.io/v1alpha1"},
		{edit(policy, "sealgate.io", "saelgate.io"), "1: " + web + "apiVersion: must be sealgate.io/v1alpha1"},
		{edit(policy, "sealgate.io/v1alpha1", "v1"), "1: " + web + "apiVersion: must be sealgate.io/v1alpha1"},
		{edit(policy, "kind:", "Kind:"), "1: resource shop/web: kind: is required"},
		{edit(secretHead, "Secret", "secret"), `2: secret sealgate/users: kind: unknown kind; did you mean "Secret"?`},
		{keyStore + "---\n" + keyStore, "8: " + keys + "is already defined at in.yaml:1"},
		{"apiVersion: v1\nkind: Service\n" + policy, `4: Service shop/web: kind: is set twice; keep one, or put a "---"`},
		{"- username: alice\n", "1: is not a manifest"},
		{"kind: List\nitem: []\n", "1: List: items: must be a list"},
		{edit(policy, "  rules", "\trules"), "9: not valid YAML: indent with spaces"},
		{edit(policy, "[shop.", "[*."), "7: not valid YAML: put a value that starts with * in quotes"},
		{edit(policy, "Café", "\x01"), "8: not valid YAML: it holds a control character"},
		{edit(policy, "apiVersion: ", "apiVersion:\u00a0"), "1: not valid YAML: the line holds a no-break space"},
		{"```yaml\n" + policy + "```\n", "1: not valid YAML: remove the Markdown fence"},
		{edit(policy, "é 🍰", "\xe9"), "8: the text is neither UTF-8 nor UTF-16"},
		{"&a {<<: *a}", "1: its aliases expand"},
	} {
		if _, errs := parse(c.text); len(errs) != 1 || !strings.HasPrefix(errs.Error(), "in.yaml:"+c.want) {
			t.Errorf("got  %v\nwant in.yaml:%s", errs, c.want)
		}
	}
}

func TestEveryMistakeIsReportedAtOnce(t *testing.T) {
	set, errs := parse(edit(policy, "[shop.example.com]", "[a/b]", "public: true", "pubic: true", "[ops]", "ops") + "---\n" + edit(keyStore, "1h", "1d") + "---\n" + domain)
	var lines []int
	for _, e := range errs {
		lines = append(lines, e.Line)
	}
	if !reflect.DeepEqual(lines, []int{7, 11, 12, 18}) {
		t.Errorf("got:\n%v", errs)
	}
	if got := set.Resources; len(got.AuthPolicies)+len(got.KeyStores) != 0 || len(got.TrustedDomains) != 1 {
		t.Errorf("only the valid resource should be in the set: %+v", got)
	}
}

func TestJSONErrorsHaveLines(t *testing.T) {
	for text, want := range map[string]string{
		"// exported\n{}":                                             "in.json:1: not valid JSON",
		"{\n\"kind\": \"List\",\n}":                                   "in.json:3: not valid JSON",
		"{}\n{\n\"kind\": \"List\"\n\"items\": []}":                   "in.json:4: not valid JSON",
		"{\n\"kind\": \"List\",\n":                                    "in.json:2: not valid JSON: it ends",
		"{\"apiVersion\": \"sealgate.io/v1alpha1\",\n\"kind\":\"X\"}": "in.json:2: X: kind: unknown kind",
	} {
		if got := manifest.Parse("in.json", []byte(text), "sealgate").Errors.Error(); !strings.HasPrefix(got, want) {
			t.Errorf("got %q, want %q", got, want)
		}
	}
}

func TestErrorsNeverHoldASecretsValue(t *testing.T) {
	for _, body := range []string{
		"data: {key: hunter2!}", "data: hunter2", "stringData: {key: [hunter2]}", "stringData: {key: {hunter2: x}}",
		"stringData: {key:hunter2}", "stringData: {key: *hunter2}", "stringData: {key: 'hunter2}", "hunter2: x",
		"stringData: {key: hunter2, key: hunter2}", "stringData: {key: 20252025}", "immutable: hunter2",
	} {
		_, errs := parse(secretHead + body + "\n")
		if len(errs) == 0 || strings.Contains(errs.Error(), "hunter2") || strings.Contains(errs.Error(), "20252025") {
			t.Errorf("%s: got %q", body, errs)
		}
	}
}

func TestAliasBombIsRefused(t *testing.T) {
	text := "a0: &a0 {x: y}\n"
	for i := 1; i < 20; i++ {
		text += fmt.Sprintf("a%d: &a%d {<<: [%s]}\n", i, i, strings.Repeat(fmt.Sprintf("*a%d,", i-1), 10))
	}
	if _, errs := parse(text + "<<: *a19\n"); !strings.Contains(errs.Error(), "aliases expand") {
		t.Errorf("got %v", errs)
	}
}

func FuzzParse(f *testing.F) {
	for _, seed := range []string{policy, keyStore, realm, domain, secretHead + "data: {a: b25l}", `{"kind":"List","items":[{}]}`} {
		f.Add(seed)
	}
	f.Fuzz(func(t *testing.T, text string) {
		_, errs := parse(text)
		for _, e := range errs {
			if e.File != "in.yaml" || e.Message == "" {
				t.Errorf("error without a place or a message: %#v", e)
			}
		}
	})
}
