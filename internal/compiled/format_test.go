package compiled

import (
	"fmt"
	"strings"
	"testing"

	"github.com/sealgate/sealgate/internal/formattest"
)

// A Secret holds parts of a spec, so a field that is added to the API may need a fixture here.
func TestEveryFieldIsInAStoredSecret(t *testing.T) {
	formattest.Check[RealmKey](t, "testdata/format*/sealgate-realmkey-*/compiled.json")
	formattest.Check[KeyStore](t, "testdata/format*/sealgate-keystore-*/compiled.json")
	formattest.Check[DevicePolicy](t, "testdata/format*/*/sealgate-devicepolicy-*/compiled.json")
	formattest.Check[Realm](t, "testdata/format*/*/sealgate-realm-*/compiled.json")
	formattest.Check[TrustedDomain](t, "testdata/format*/*/sealgate-trusteddomain-*/compiled.json")
	formattest.Check[AuthPolicy](t, "testdata/format*/*/sealgate-authpolicy-*/compiled.json")
}

func TestSecretsWithEveryFieldOpen(t *testing.T) {
	for _, object := range []Object{
		&DevicePolicy{Name: "name"}, &Realm{}, &TrustedDomain{Name: "name"}, &AuthPolicy{Namespace: "namespace", Name: "name"},
	} {
		if _, err := Decode(object.Ref().SecretName(), stored(t, object, "every-field")); err != nil {
			t.Errorf("%s: %v", object.Ref(), err)
		}
	}
}

func TestNoSourcesSecretPrints(t *testing.T) {
	secret := []byte("hush")
	text := fmt.Sprintf("%v %v %v", OIDC{ClientSecret: secret}, GitHub{ClientSecret: secret}, LDAP{BindPassword: secret})
	if strings.Contains(text, fmt.Sprintf("%d", secret)) || strings.Contains(text, string(secret)) {
		t.Errorf("it is in %s", text)
	}
}
