package compile

import (
	"reflect"
	"strings"
	"testing"

	"sigs.k8s.io/yaml"

	"github.com/sealgate/sealgate/api/v1alpha1"
	"github.com/sealgate/sealgate/internal/compiled"
)

func TestARuleThatIsNeverTriedIsReportedAndStaysInForce(t *testing.T) {
	for _, rules := range []struct {
		above, below string
		want         v1alpha1.Reason
	}{
		{"allow: {authenticated: true}", "paths: [{prefix: /admin}]", v1alpha1.ReasonUnreachableRule},
		{"public: true, paths: [{prefix: /}]", "methods: [DELETE]", v1alpha1.ReasonUnreachableRule},
		{"public: true, paths: [{prefix: /api/}]", "paths: [{prefix: /api/admin}, {exact: /api}]", v1alpha1.ReasonUnreachableRule},
		{"public: true, paths: [{prefix: /a}], methods: [GET, PUT]", "paths: [{exact: /a}], methods: [PUT]", v1alpha1.ReasonUnreachableRule},
		{"deny: true", "paths: [{prefix: /admin}]", ready},
		{`public: true, when: "request.method == 'GET'"`, "paths: [{prefix: /admin}]", ready},
		{"public: true, methods: [GET]", "paths: [{prefix: /admin}]", ready},
		{"public: true, methods: [GET]", "methods: [GET, PUT]", ready},
		{"public: true, paths: [{prefix: /api}]", "methods: [GET]", ready},
		{"public: true, paths: [{prefix: /api}]", "paths: [{prefix: /api-admin}]", ready},
		{"public: true, paths: [{prefix: /api}]", "paths: [{prefix: /api/admin}, {prefix: /admin}]", ready},
		{"public: true, paths: [{exact: /api}]", "paths: [{prefix: /api}]", ready},
		{"public: true, paths: [{exact: /api}]", "paths: [{exact: /api}]", ready},
	} {
		t.Run(rules.above+" above "+rules.below, func(t *testing.T) {
			c, policy := newCluster(t), newPolicy("shop/web", shopHost)
			c.apply(policy.DeepCopy())
			policy.Spec.Rules = nil
			if err := yaml.UnmarshalStrict([]byte("[{"+rules.above+"}, {allow: {groups: [ops]}, "+rules.below+"}]"), &policy.Spec.Rules); err != nil {
				t.Fatal(err)
			}
			c.apply(policy)
			result := c.expect(policy, rules.want, shopHost)
			if inForce, _ := result.Object.(*compiled.AuthPolicy); !reflect.DeepEqual(inForce.Rules, policy.Spec.Rules) {
				t.Errorf("in force: %+v", inForce.Rules)
			}
			if message := result.Condition(1).Message; rules.want != ready && !strings.Contains(message, "spec.rules[1]: is never tried, because spec.rules[0]") {
				t.Errorf("the message does not name both rules: %s", message)
			}
		})
	}
}
