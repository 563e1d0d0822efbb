//go:build e2e

package operator_test

import (
	"encoding/base64"
	"encoding/binary"
	"fmt"
	"net/http"
	"net/http/httptest"
	"testing"

	corev1 "k8s.io/api/core/v1"
	"k8s.io/apimachinery/pkg/api/meta"

	"github.com/sealgate/sealgate/api/v1alpha1"
	"github.com/sealgate/sealgate/internal/compiled"
	"github.com/sealgate/sealgate/test/internal/expect"
	"github.com/sealgate/sealgate/test/internal/slapd"
)

// testSources runs alone, because every policy depends on the Realm.
func testSources(t *testing.T, c *cluster) {
	realm, directory := compiled.RealmRef(), slapd.Start(t, slapd.Options{})
	directory.AddUser(t, "alice", "her password")
	secret := secretNamed("directory")
	secret.StringData = map[string]string{"ca": "\ufeff" + directory.CA, "password": "wrong"}
	expect.NoError(t, c.Client.Create(t.Context(), secret))
	await := func(reason v1alpha1.Reason, phrases ...string) {
		t.Helper()
		awaitStatus(t, c, realm, fmt.Sprintf("has sources that are %q, saying %q", reason, phrases), func(status v1alpha1.Status) bool {
			got := meta.FindStatusCondition(status.Conditions, v1alpha1.ConditionSourcesAvailable)
			return got == nil && reason == "" || got != nil && got.Reason == string(reason) && containsAll(got.Message, phrases...)
		})
	}
	setSource := func(source string) {
		t.Helper()
		c.patch(t, resource(realm), "spec: {identitySources: [{name: local, users: {secretRef: {name: users, key: users.yaml}}}, "+source+"]}")
	}

	setSource(fmt.Sprintf(`{name: corp, ldap: {url: %q, timeout: 10s, caSecretRef: {name: directory, key: ca},
		bindDN: %q, bindPasswordSecretRef: {name: directory, key: password}, users: {baseDN: %q}}}`, directory.URL, slapd.BindDN, slapd.People))
	await(v1alpha1.ReasonSourceFailed, "Source corp", "bind account", slapd.BindDN)
	c.awaitEvent(t, realm, corev1.EventTypeWarning, "SourceFailed", slapd.BindDN)
	c.awaitReason(t, realm, v1alpha1.ReasonCompiled)
	// As Windows PowerShell writes it.
	password := base64.StdEncoding.EncodeToString([]byte(inUTF16(slapd.BindPassword+"\r\n", binary.LittleEndian)))
	c.patch(t, secretNamed("directory"), fmt.Sprintf("data: {password: %q}", password))
	await(v1alpha1.ReasonSourcesAnswered, "corp")
	c.awaitEvent(t, realm, corev1.EventTypeNormal, "SourcesAnswered")

	// This provider keeps the probe waiting, and then turns out to be another issuer.
	answer := make(chan struct{})
	provider := httptest.NewServer(http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
		select {
		case <-answer:
			w.Header().Set("Content-Type", "application/json")
			_, _ = fmt.Fprint(w, `{"issuer": "https://other.test"}`)
		case <-t.Context().Done():
		case <-r.Context().Done():
		}
	}))
	t.Cleanup(provider.Close)
	setSource(fmt.Sprintf("{name: sso, oidc: {issuer: %q, clientID: a, clientSecretRef: {name: directory, key: password}}}", provider.URL))
	await(v1alpha1.ReasonProbing, "sso")
	c.awaitReason(t, realm, v1alpha1.ReasonCompiled)
	close(answer)
	await(v1alpha1.ReasonSourceFailed, "Source sso", "issuer", "https://other.test")

	setSource("")
	await("")
	c.remove(t, secret)
}
