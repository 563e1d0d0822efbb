//go:build e2e

package operator_test

import (
	"fmt"
	"strings"
	"testing"

	"k8s.io/apimachinery/pkg/apis/meta/v1/unstructured"
	"sigs.k8s.io/controller-runtime/pkg/client"
	"sigs.k8s.io/yaml"

	"github.com/sealgate/sealgate/internal/manifest"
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

// The API server and the reader behind "sealgate validate" must agree, and blame the same field.
func testManifests(t *testing.T, c *cluster) {
	const accepted, stores = "", "keyStores: {private: a, public: b}, "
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
	} {
		var object unstructured.Unstructured
		must(t, yaml.Unmarshal([]byte(test.manifest), &object))
		verdicts := map[string]error{
			"the API server": c.Client.Create(t.Context(), &object, client.DryRunAll, client.FieldValidation("Strict")),
			"the reader":     nil,
		}
		if _, errs := manifest.Merge(manifest.ParsePaths([]string{"-"}, strings.NewReader(test.manifest), home), home, nil); len(errs) > 0 {
			verdicts["the reader"] = errs
		}
		for who, err := range verdicts {
			if (err == nil) != (test.blames == accepted) || err != nil && !strings.Contains(err.Error(), test.blames) {
				t.Errorf("%.300s\n%s says %.500v; want it to blame %q", test.manifest, who, err, test.blames)
			}
		}
	}
}
