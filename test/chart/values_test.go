//go:build e2e

package chart_test

import (
	"os"
	"testing"
)

func TestLint(t *testing.T) {
	t.Parallel()
	if output, err := helm(t, os.DevNull, "lint", "--strict", chart, "--values=testdata/everything.yaml"); err != nil {
		t.Error(output, err)
	}
}

func TestMissingValuesAreNamedTogether(t *testing.T) {
	t.Parallel()
	_, err := template(t)
	wantRefusal(t, err, "portalURL is required", "domain is required", "set users.secretName")
}

func TestBadValuesAreRefused(t *testing.T) {
	t.Parallel()
	for values, want := range map[string]string{
		"portalURL=login.example.com":                             "such as https://login.example.com",
		"portalURL=https://example.com/login":                     "with no path",
		"portalURL=http://notlocalhost":                           "realm.allowInsecureHTTP",
		"domain=*.example.com":                                    "no scheme, port or wildcard",
		"portalUrl=https://login.example.com":                     "'portalUrl' not allowed",
		"realm.brandng.name=Corp":                                 "realm.brandng is not a field of a Realm",
		"realm.portalURL=https://other.example.com":               "set portalURL, not",
		"trustedDomain.domain=example.org":                        "set domain, not",
		"extraTrustedDomains[0].domain=example.org":               "allowedNamespaces",
		"realm.devicePolicy=own,devicePolicy.autoSignIn=":         "not both",
		"keyStores.public.keys=1":                                 "/keyStores/public/keys",
		"keyStores.private=null":                                  "'private'",
		"server.replicas=2":                                       "cannot share a SQLite database",
		"database.caSecretName=ca":                                "set database.secretName",
		"prometheusRule.enabled=true":                             "serviceMonitor.enabled=true",
		"prometheusRule.without={Sealgate}":                       "not an alert",
		"server.checkTLSSecretName=check":                         "operator.wire=false",
		"persistence.enabled=false,persistence.existingClaim=own": "would not be used",
		"expose=ingress":                                          "'Ingress', 'HTTPRoute', 'None'",
		"expose=HTTPRoute":                                        "must name a Gateway",
		"httpRoute.parentRefs[0].name=edge":                       "set expose=HTTPRoute",
		"networkPolicy.enabled=true":                              "networkPolicy.proxies",
		"networkPolicy.proxies[0].podSelectr.a=b":                 "'podSelectr' not allowed",
	} {
		t.Run(values, func(t *testing.T) {
			_, err := template(t, required, "--set", values)
			wantRefusal(t, err, want)
		})
	}
}

func TestOptionsLeaveThingsOut(t *testing.T) {
	t.Parallel()
	for values, absent := range map[string]string{
		"expose=None,portalURL=http://login.localhost:8080": "Ingress/sealgate-portal",
		"persistence.existingClaim=own":                     "PersistentVolumeClaim/sealgate-data",
		"persistence.enabled=false":                         "PersistentVolumeClaim/sealgate-data",
	} {
		if render(t, "--set", values)[absent] != nil {
			t.Errorf("%s still gives %s", values, absent)
		}
	}
}

// Argo CD, which only renders the chart, would delete a hook before it made it again.
func TestCRDsAreHooksOnlyWhenUpgrading(t *testing.T) {
	t.Parallel()
	const crd = "CustomResourceDefinition/realms.sealgate.io"
	if render(t)[crd] != nil || render(t, "--is-upgrade", "--set=crds.upgrade=false")[crd] != nil {
		t.Error("a CRD is a hook where it must not be")
	}
	if render(t, "--is-upgrade")[crd] == nil {
		t.Error("an upgrade leaves the CRDs out")
	}
}
