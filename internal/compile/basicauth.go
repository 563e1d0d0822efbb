package compile

import (
	"slices"

	"github.com/sealgate/sealgate/api/v1alpha1"
	"github.com/sealgate/sealgate/internal/compiled"
)

const basicAuthField = "spec.basicAuth"

// checkBasicAuth only reports. The server decides for itself who gets a password,
// so that it need not wait for a policy to be compiled again.
func (c *Catalog) checkBasicAuth(policy *v1alpha1.AuthPolicy, hosts []string, found *problems) {
	realm := c.realm()
	if !policy.Spec.BasicAuth || realm == nil {
		return
	}
	if !slices.Contains(basicAuthNamespaces(realm), policy.Namespace) {
		found.add(v1alpha1.ReasonBasicAuthNotAllowed, basicAuthField,
			"the Realm does not let namespace %s have passwords, so the app gets none: ask the admin to add it to the Realm's spec.basicAuth.allowedNamespaces", policy.Namespace)
	}
	for _, host := range hosts {
		if domain := c.domains.Governing(host); domain != nil && domain.CookieScope == v1alpha1.CookieScopeDomain {
			found.add(v1alpha1.ReasonBasicAuthNotAllowed, basicAuthField,
				"%s shares its cookie with all of %s, so it gets no password: ask the admin for a TrustedDomain with cookieScope: Host", host, domain.Domain)
		}
	}
}

func basicAuthNamespaces(object compiled.Object) []string {
	if realm, ok := object.(*compiled.Realm); ok {
		return realm.Spec.BasicAuth.AllowedNamespaces
	}
	return nil
}

// withdrawBasicAuth takes from a last good Realm the namespaces that a broken edit removed.
func withdrawBasicAuth(lastGood, previous *compiled.Realm, edit *v1alpha1.RealmSpec) {
	lastGood.Spec.BasicAuth.AllowedNamespaces = nil
	for _, namespace := range basicAuthNamespaces(previous) {
		if slices.Contains(edit.BasicAuth.AllowedNamespaces, namespace) {
			lastGood.Spec.BasicAuth.AllowedNamespaces = append(lastGood.Spec.BasicAuth.AllowedNamespaces, namespace)
		}
	}
}
