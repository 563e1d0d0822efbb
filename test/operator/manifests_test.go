//go:build e2e

package operator_test

import (
	"encoding/binary"
	"fmt"
	"strings"
	"testing"
	"unicode/utf16"

	"k8s.io/apimachinery/pkg/apis/meta/v1/unstructured"
	"sigs.k8s.io/controller-runtime/pkg/client"
	"sigs.k8s.io/yaml"

	"github.com/sealgate/sealgate/internal/manifest"
	"github.com/sealgate/sealgate/test/internal/expect"
)

const localUsers = "identitySources: [{name: local, users: {secretRef: {name: users, key: users.yaml}}}]"

func document(kind, name, spec string) string {
	return fmt.Sprintf("{apiVersion: sealgate.io/v1alpha1, kind: %s, metadata: {name: %s, namespace: blue}, spec: {%s}}", kind, name, spec)
}

// largestPolicy has as many rules, paths and methods as the schema allows, to try the limit on CEL's cost.
func largestPolicy() string {
	repeat := func(item string, n int) string { return "[" + strings.Repeat(item+",", n) + "]" }
	rule := fmt.Sprintf("{paths: %s, methods: %s, allow: {emailDomains: %s}}",
		repeat("{prefix: /"+strings.Repeat("p", 255)+"}", 32), repeat("GET", 16), repeat("example.com", 32))
	return document("AuthPolicy", "x", "hosts: "+repeat("a.test", 64)+", rules: "+repeat(rule, 64))
}

const (
	saved = `apiVersion: sealgate.io/v1alpha1
kind: AuthPolicy
metadata: {name: x, namespace: blue}
spec:
  hosts: [Bücher.test.]
  rules: [{public: true}]
`
	secret    = "apiVersion: v1\nkind: Secret\nmetadata: {name: x, namespace: sealgate}\n"
	unrelated = "{apiVersion: v1, kind: ConfigMap, metadata: {name: x, namespace: blue}}"
)

func inUTF16(text string, order binary.ByteOrder) string {
	data, _ := binary.Append(nil, order, utf16.Encode([]rune("\ufeff"+text)))
	return string(data)
}

// dryRun sends a whole file through kubectl, and spares a single line that time.
func (c *cluster) dryRun(t *testing.T, text string) error {
	if strings.Contains(text, "\n") {
		_, err := c.Kubectl(text, "create", "--dry-run=server", "-f", "-")
		return err
	}
	var object unstructured.Unstructured
	expect.NoError(t, yaml.Unmarshal([]byte(text), &object))
	return c.Client.Create(t.Context(), &object, client.DryRunAll, client.FieldValidation("Strict"))
}

func read(text string) error {
	if _, errs := manifest.Merge(manifest.ParsePaths([]string{"-"}, strings.NewReader(text), home), home, nil); len(errs) > 0 {
		return errs
	}
	return nil
}

// The API server and the reader behind "sealgate validate" must agree, and blame the same field.
func testManifests(t *testing.T, c *cluster) {
	const accepted, readerOnly, stores = "", "only the reader blames ", "keyStores: {private: a, public: b}, "
	keys := func(spec string) string { return document("KeyStore", "x", spec) }
	domain := func(spec string) string { return document("TrustedDomain", "x", spec) }
	portal := func(url, more string) string {
		return document("Realm", "default", "portalURL: '"+url+"', "+stores+localUsers+", "+more)
	}
	realm := func(more string) string { return portal("https://login.test", more) }
	devices := func(spec string) string { return document("DevicePolicy", "x", spec) }
	smtp := func(more string) string {
		return realm("notifiers: {smtp: {address: 'mail.test:587', from: a@a.test, " + more + "}}")
	}
	sms := func(url string) string {
		return realm("notifiers: {sms: {url: '" + url + "', signingSecretRef: {name: a, key: a}}}")
	}
	sources := func(list string) string {
		return document("Realm", "default", "portalURL: 'https://login.test', "+stores+"identitySources: "+list)
	}
	hosts := func(list string) string { return document("AuthPolicy", "x", "rules: [{public: true}], hosts: "+list) }
	rule := func(rule string) string { return document("AuthPolicy", "x", "hosts: [a.test], rules: [{"+rule+"}]") }
	ldap := func(fields string) string {
		return sources("[{name: a, ldap: {users: {baseDN: dc=a}, " + fields + "}}]")
	}
	oidc := func(fields string) string {
		return sources("[{name: a, oidc: {clientID: a, clientSecretRef: {name: a, key: a}, " + fields + "}}]")
	}
	github := func(fields string) string {
		return sources("[{name: a, github: {clientID: a, clientSecretRef: {name: a, key: a}, " + fields + "}}]")
	}
	types := func(list string) string { return devices("deviceTypes: {from: {header: Type}, types: [" + list + "]}") }
	module := func(module string) string { return types("{name: tv, modules: [{" + module + "}]}") }
	policy := func(more string) string { return document("AuthPolicy", "x", "rules: [{public: true}], "+more) }
	withMetadata := func(fields string) string { return strings.Replace(devices(""), "name: x", "name: x, "+fields, 1) }
	path := func(match string) string { return rule("public: true, paths: [{" + match + "}]") }

	for _, test := range []struct{ manifest, blames string }{
		{keys("rotationInterval: 1s, keys: 2"), accepted},
		{keys("rotationInterval: 1h30m, keys: 100"), accepted},
		{keys("rotationInterval: 999ms, keys: 2"), "spec.rotationInterval"},
		{keys("rotationInterval: 1d, keys: 2"), "spec.rotationInterval"},
		{keys("rotationInterval: 999999h999999h999999h, keys: 2"), "spec.rotationInterval"},
		{keys("rotationInterval: 300, keys: 2"), "spec.rotationInterval"},
		{keys("rotationInterval: 1h, keys: 1"), "spec.keys"},
		{keys("rotationInterval: 1h, keys: '3'"), "spec.keys"},
		{keys("rotationInterval: 1h"), "spec.keys"},
		{keys("rotationInterval: 1h, keys: 2, colour: red"), "spec.colour"},
		{document("KeyStore", "Capital", "rotationInterval: 1h, keys: 2"), "metadata.name"},
		{document("KeyStore", strings.Repeat("n", 161), "rotationInterval: 1h, keys: 2"), "metadata.name"},

		{realm("trustedProxies: [10.0.0.0/8, '2001:db8::1'], throttle: {perAccount: 3}"), accepted},
		{portal("http://login.localhost:8080", ""), accepted},
		{portal("http://login.test", "allowInsecureHTTP: true"), accepted},
		{portal("http://localhost.test", ""), "spec.portalURL"},
		{portal("https://login.test/path", ""), "spec.portalURL"},
		{realm("maxSessionAge: 0s"), "spec.maxSessionAge"},
		{realm("trustedProxies: [10.0.0.0/33]"), "spec.trustedProxies[0]"},
		{realm("throttle: {perAccount: 0}"), "spec.throttle.perAccount"},
		// The operator could not decode this, and one such Realm anywhere would stop its watch.
		{realm("throttle: {perAccount: 3000000000}"), "spec.throttle.perAccount"},
		{sources("[]"), "spec.identitySources"},
		{sources("[{name: local}]"), "spec.identitySources[0]"},
		{sources("[&a {name: a, users: {secretRef: {name: a, key: a}}}, *a]"), "spec.identitySources[1]"},
		{sources("[{name: a, htpasswd: {secretRef: {name: a}}}]"), accepted},
		{sources("[{name: a, htpasswd: {secretRef: {name: a}}, users: {secretRef: {name: a, key: a}}}]"), "exactly one"},
		{ldap("url: 'ldaps://a.test', schema: ActiveDirectory, groups: {baseDN: dc=a, nested: true}"), accepted},
		{ldap("url: 'ldaps://a.test', groups: {baseDN: dc=a, nested: true}"), "needs schema"},
		{ldap("url: 'ldaps://a.test', groups: {baseDN: dc=a, lookup: MemberOf, filter: a=b}"), "need lookup"},
		{ldap("url: 'ldaps://a.test', groups: {baseDN: dc=a, nameAttribute: 'a)('}"), "nameAttribute"},
		{ldap("url: 'ldaps://a.test', insecurePlaintext: true"), "switches TLS off"},
		{ldap("url: 'ldaps://a.test', bindDN: cn=a"), "bindPasswordSecretRef"},
		{ldap("url: a.test"), "ldap.url"},
		{realm("revalidationInterval: 999ms"), "spec.revalidationInterval"},
		{document("Realm", "other", "portalURL: 'https://login.test', "+stores+localUsers), "metadata.name"},
		{portal("https://Login.Bücher.test.:8443/", ""), accepted},
		{portal("http://Login.LOCALHOST.", ""), accepted},
		{ldap("url: 'ldaps://LDAP.Bücher.test.'"), accepted},
		{oidc("issuer: 'https://ID.Bücher.test./realms/a'"), accepted},
		{oidc("issuer: 'http://id.test'"), "oidc.issuer"},
		{oidc("issuer: 'https://id.test', requiredClaims: [{claim: a, values: [true]}]"), "values[0]"},
		{github("url: 'https://Git.Bücher.test.', organizations: [acme]"), accepted},
		{github("allowEveryone: false"), "either list organizations"},
		{realm("basicAuth: {allowedNamespaces: ['*']}"), "spec.basicAuth.allowedNamespaces[0]"},

		{realm("notifiers: {smtp: {address: 'Mail.Bücher.test.:587', from: a@Bücher.test.}}"), accepted},
		{sms("https://SMS.Bücher.test./send"), accepted},
		{smtp("tls: Implicit, username: a, passwordSecretRef: {name: a, key: a}"), accepted},
		{smtp("username: a"), "spec.notifiers.smtp"},
		{smtp("tls: None, username: a, passwordSecretRef: {name: a, key: a}"), "spec.notifiers.smtp"},
		{realm("notifiers: {smtp: {address: mail.test, from: a@a.test}}"), "spec.notifiers.smtp.address"},
		{sms("https://sms.test/send?account=1"), accepted},
		{sms("http://127.0.0.1:8080/send"), accepted},
		{sms("http://localhost.test/send"), "spec.notifiers.sms.url"},
		{sms("https://a:b@sms.test/send"), "spec.notifiers.sms.url"},

		{devices(""), accepted},
		{devices("recognition: {mode: Observe, challenges: [TOTP, SMSCode]}, autoSignIn: {allowed: true}"), accepted},
		{devices("autoSignIn: {allowed: true}"), "add recognition"},
		{devices("autoSignIn: {maxAge: 30d}"), "spec.autoSignIn.maxAge"},
		{devices("recognition: {mode: enforce}"), "spec.recognition.mode"},
		{devices("recognition: {maxDevices: 0}"), "spec.recognition.maxDevices"},
		{devices("recognition: {gracePeriod: 2m}"), "spec.recognition.gracePeriod"},
		{devices("recognition: {challenges: []}"), "spec.recognition.challenges"},
		{devices("recognition: {challenges: [TOTP, TOTP]}"), "spec.recognition.challenges[1]"},
		{module("ipAllowList: {cidrs: [10.0.0.0/8]}"), accepted},
		{module("clientCertificate: {caSecretRefs: [{name: a, key: a}], proxyOverwrites: [{hosts: [Bücher.test.], encoding: Nginx}]}"), accepted},
		{module(""), "modules[0]"},
		{module("session: {}, passThrough: {}"), "modules[0]"},
		{module("passThrough: {enabled: true}"), "passThrough.enabled"},
		{module("passThrough: null"), "modules[0]"},
		{module("deviceToken: {secretName: a, header: X_Token}"), "deviceToken.header"},
		{types("{name: unknown, modules: [{passThrough: {}}]}"), "types[0].name"},
		{devices("deviceTypes: {from: {}}"), "spec.deviceTypes.from"},

		{domain("domain: Bücher.test., allowedNamespaces: [red], eagerHosts: [Shop.Bücher.test.]"), accepted},
		{domain("domain: a.test, allowedNamespaces: ['*'], eagerHosts: ['b.a.test:8443']"), accepted},
		{domain("domain: a.test, allowedNamespaces: [red], cookieScope: Domain"), accepted},
		{domain("domain: a.test, allowedNamespaces: ['*'], cookieScope: Domain"), "spec.cookieScope"},
		{domain("domain: a.test, allowedNamespaces: [red, blue], cookieScope: Domain"), "spec.cookieScope"},
		{domain("domain: a.test, allowedNamespaces: [red], cookieScope: host"), "spec.cookieScope"},
		{domain("domain: '*.a.test', allowedNamespaces: [red]"), "spec.domain"},
		{domain("domain: a.test, allowedNamespaces: ['team-*']"), "spec.allowedNamespaces[0]"},

		{largestPolicy(), accepted},
		{hosts("['*.a.test', Bücher.test.]"), accepted},
		{hosts("[]"), "spec.hosts"},
		{hosts("['a.test:8443']"), "spec.hosts[0]"},
		{hosts("['a.*.test']"), "spec.hosts[0]"},
		{rule("deny: true, public: false"), accepted},
		{rule("public: false"), "spec.rules[0]"},
		{rule("public: true, allow: {groups: [ops]}"), "spec.rules[0]"},
		{rule("allow: {}"), "spec.rules[0].allow"},
		{rule("allow: {authenticated: true, groups: [ops]}"), "spec.rules[0].allow"},
		{rule("allow: {groups: []}"), "spec.rules[0].allow.groups"},
		{rule("allow: {emailDomains: ['@a.test']}"), "spec.rules[0].allow.emailDomains[0]"},
		{rule("public: true, methods: [get]"), "spec.rules[0].methods[0]"},
		{rule("public: true, paths: []"), "spec.rules[0].paths"},
		{rule("public: true, path: [{prefix: /a}]"), "spec.rules[0].path"},
		{path("exact: '/my files/é'"), accepted},
		{path("prefix: /a, exact: /a"), "spec.rules[0].paths[0]"},
		{path("prefix: ''"), "spec.rules[0].paths[0].prefix"},
		{path("prefix: /a/*"), "spec.rules[0].paths[0].prefix"},
		{path("prefix: /a%2Fb"), "spec.rules[0].paths[0].prefix"},
		{path("prefix: /a/../b"), "spec.rules[0].paths[0].prefix"},
		{policy("hosts: [a.test], app: {url: 'https://A.test./start'}, mode: null"), accepted},
		{policy("targetRefs: [{kind: Ingress, name: web}]"), accepted},
		{policy("targetRefs: [{kind: Ingress, name: web, group: apps}]"), "spec.targetRefs[0]"},
		{policy("mode: Observe"), "set targetRefs"},
		{rule("allow: {emailDomains: [Bücher.test.]}"), accepted},
		{rule("allow: {groups: [no]}"), "spec.rules[0].allow.groups[0]"},
		{rule("allow: {groups: [ops, null]}"), "spec.rules[0].allow.groups[1]"},
		{rule("public: yes"), accepted},
		{rule("public: true, require: {knownDevice: true}"), "require applies"},

		{withMetadata("labels: {a: b}, finalizers: [a.test/b]"), accepted},
		{withMetadata("labels: {a: 'b c'}"), "metadata.labels"},
		{withMetadata("lables: {a: b}"), "metadata.lables"},
		{withMetadata("finalizers: ['a b']"), "metadata.finalizers"},

		// Whole files, as people save them.
		{"\ufeff" + saved, accepted},
		{inUTF16(saved, binary.LittleEndian), accepted},
		{inUTF16(strings.Replace(saved, "hosts", "host", 1), binary.BigEndian), "spec.host"},
		{strings.ReplaceAll(saved, "\n", "\r\n"), accepted},
		{"---\n# nothing\n---\n" + saved + "---\n", accepted},
		{saved + "---\n" + unrelated + "\n", accepted},
		{"apiVersion: v1\nkind: List\nitems: [" + unrelated + ", " + devices("") + "]\n", accepted},
		{"apiVersion: v1\nkind: List\nitems: [" + keys("rotationInterval: 1h, keys: 1") + "]\n", "spec.keys"},
		{strings.Replace(saved, "kind: AuthPolicy", "kind: Authpolicy", 1), "Authpolicy"},
		{secret + "stringData:\n  password: |\n    text\n", accepted},
		{secret + "data: {password: 'not base64'}\n", "base64"},

		// kubectl sends only the last of two, and the API server takes an empty field as unset.
		{saved + "  hosts: [b.test]\n", readerOnly + "spec.hosts: is already set"},
		{rule("public: true, paths: "), readerOnly + "spec.rules[0].paths: is empty"},
	} {
		expect := func(who string, err error, blames string) {
			if (err == nil) != (blames == accepted) || err != nil && !strings.Contains(err.Error(), blames) {
				t.Errorf("%.300s\n%s says %.500v; want it to blame %q", test.manifest, who, err, blames)
			}
		}
		blames, stricter := strings.CutPrefix(test.blames, readerOnly)
		expect("the reader", read(test.manifest), blames)
		if stricter {
			blames = accepted
		}
		expect("the API server", c.dryRun(t, test.manifest), blames)
	}
}
