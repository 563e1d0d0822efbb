package doctor

import (
	"strings"
	"testing"
	"time"

	"github.com/sealgate/sealgate/api/v1alpha1"
	"github.com/sealgate/sealgate/controllers/wiring"
	"github.com/sealgate/sealgate/internal/compiled"
)

func TestResources(t *testing.T) {
	const broken = "conditions: [{type: Ready, status: 'False', reason: HostNotTrusted, message: add a TrustedDomain}]"
	const hosts = "hosts: [nginx.example.com]"
	run(t, map[string]symptom{
		"healthy":                       finds(func(*patient) {}),
		"not ready":                     finds(func(p *patient) { p.policy(hosts, broken) }, "problem: AuthPolicy shop/web is not Ready (HostNotTrusted) => add a TrustedDomain"),
		"no status":                     finds(func(p *patient) { p.policy(hosts, "") }, "has no status"),
		"a stale status is not quoted":  finds(func(p *patient) { p.policy(hosts, broken).SetGeneration(2) }, "has not compiled the edit => the operator"),
		"a stale Ready is not believed": finds(func(p *patient) { p.policy(hosts, ready).SetGeneration(2) }, "has not compiled the edit"),
		"outside the namespace":         finds(func(p *patient) { p.put(keyStoreKind, "shop/keys", "") }, "KeyStore shop/keys is ignored"),
		"a source fails": finds(func(p *patient) {
			p.put(realmKind, "sealgate/default", "status: {conditions: [{type: Ready, status: 'True'}, {type: SourcesAvailable, status: 'False', message: corp is down}]}")
		}, "identity source that fails => corp is down"),
		"Secret gone":    finds(func(p *patient) { p.remove(secretKind, "sealgate/sealgate-authpolicy") }, "its Secret sealgate-authpolicy-shop.web is gone"),
		"Secret damaged": finds(func(p *patient) { p.set(secretKind, "sealgate/sealgate-keystore", "", "data", "sha256") }, "sealgate-keystore-keys is damaged"),
		"Secret newer":   finds(func(p *patient) { p.set(secretKind, "sealgate/sealgate-keystore", "OQ==", "data", "format") }, "problem: Secret sealgate-keystore-keys was not checked"),
		"realm key":      finds(func(p *patient) { p.put(secretKind, "sealgate/sealgate-realmkey-default", "") }, "restore it from a backup"),
		"realm key gone": finds(func(p *patient) {
			p.remove(secretKind, "sealgate/sealgate-realmkey")
			p.put(leaseKind, "sealgate/sealgate-operator", "")
		}, "the realm key, is gone => restore it from a backup before you start an operator", "No operator is renewing"),
		"no Realm":          finds(func(p *patient) { p.remove(realmKind, "") }, "There is no Realm", "Realm default was deleted, but stays in force"),
		"wrong --namespace": finds(func(p *patient) { p.Service = must(wiring.ParseService("auth", "sealgate", "cluster.local")) }, "again with --namespace sealgate"),
		"observing": finds(func(p *patient) {
			p.compile(&compiled.AuthPolicy{Namespace: "shop", Name: "web", Hosts: []string{"*.example.com"}, Observe: true})
		}, "note: AuthPolicy shop/web has mode Observe"),
	})
}

func TestKeys(t *testing.T) {
	after := func(interval, outage time.Duration) func(*patient) {
		return func(p *patient) { p.keys(interval); p.now = start.Add(outage) }
	}
	run(t, map[string]symptom{
		"half of the hour is left": finds(after(5*time.Minute, 35*time.Minute)),
		"less is left":             finds(after(5*time.Minute, 36*time.Minute), "KeyStore keys runs out of keys in 29m0s"),
		"run out":                  finds(after(5*time.Minute, 2*time.Hour), "ran out of keys 55m0s ago"),
		"a short schedule, full":   finds(after(time.Second, time.Second)),
		"a short schedule, short":  finds(after(time.Second, 3*time.Minute), "in 1m17s"),
		"a long schedule, full":    finds(after(24*time.Hour, 24*time.Hour)),
		"a long schedule, short":   finds(after(24*time.Hour, 60*time.Hour), "in 12h0m0s"),
		"emergency": finds(func(p *patient) {
			p.set(keyStoreKind, "", "leak", "metadata", "annotations", v1alpha1.EmergencyRotationAnnotation)
		}, "the emergency rotation has not been carried out"),
	})
}

func TestPods(t *testing.T) {
	lease := func(holder string, silence time.Duration) func(*patient) {
		return func(p *patient) {
			p.put(leaseKind, "sealgate/sealgate-operator", "spec: {holderIdentity: '"+holder+"', renewTime: '2030-01-01T00:00:00.000000Z'}")
			p.now = start.Add(silence)
		}
	}
	run(t, map[string]symptom{
		"leading":    finds(lease("a", 20*time.Second)),
		"silent":     finds(lease("a", 2*time.Minute), "No operator is renewing"),
		"stopped":    finds(lease("", 0), "No operator is renewing"),
		"no Service": finds(func(p *patient) { p.remove(serviceKind, "") }, "There is no Service sealgate/sealgate"),
		"not ready": finds(func(p *patient) {
			p.set(endpointKind, "", []any{wiring.Fields{"conditions": wiring.Fields{"ready": false}}}, "endpoints")
		}, "has no ready pod"),
	})
}

func TestPortal(t *testing.T) {
	const none = "No Ingress or HTTPRoute takes login.example.com to the portal"
	portal := func(class, host, match, backend string) func(*patient) {
		return func(p *patient) { p.ingress("sealgate/portal", class, host, match, backend) }
	}
	run(t, map[string]symptom{
		"another host":     finds(portal("edge", "logon.example.com", "/", "sealgate-portal"), none),
		"another backend":  finds(portal("edge", "login.example.com", "/", "app"), none),
		"part of the host": finds(portal("edge", "login.example.com", "/auth", "sealgate-portal"), none),
		"no such class":    finds(portal("typo", "login.example.com", "/", "sealgate-portal"), none),
		"a wildcard":       finds(portal("edge", "*.example.com", "/(.*)", "sealgate-portal")),
		"external":         finds(func(p *patient) { p.remove(wiring.Ingress, "sealgate/portal"); p.ExternalPortal = true }),
		"checked": finds(func(p *patient) {
			p.find(wiring.Ingress, "sealgate/portal").SetAnnotations(p.find(wiring.Ingress, "shop/nginx").GetAnnotations())
		}, none, "Ingress sealgate/portal denies every request for login.example.com"),
	})
}

func TestOnlyAProblemFails(t *testing.T) {
	render := func(r Report) string {
		var text strings.Builder
		must(0, r.Render(&text))
		return text.String()
	}
	report := Report{Resources: 1, Routes: 2, Findings: []Finding{note("Unknown").fix("look")}}
	if got := render(report); report.Err() != nil || !strings.HasSuffix(got, "Found no problem in 1 resource and 2 routes, but see the 1 note above.\n") {
		t.Errorf("%v: %s", report.Err(), got)
	}
	report.Findings = append(report.Findings, problem("Broken").fix("mend\x1b[2J\nit"))
	if got := render(report); report.Err() == nil || got != "problem  Broken.\n    fix  mend [2J it\n\nnote     Unknown.\n    fix  look\n\n" {
		t.Errorf("%v: %q", report.Err(), got)
	}
}
