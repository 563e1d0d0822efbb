package wirer

import (
	"testing"

	metav1 "k8s.io/apimachinery/pkg/apis/meta/v1"

	"github.com/sealgate/sealgate/controllers/wiring"
	"github.com/sealgate/sealgate/controllers/wiring/envoygateway"
)

func TestASecurityPolicyMayGainSettingsButNotBeNarrowed(t *testing.T) {
	wanted := envoygateway.SecurityPolicy(wiring.Service{}, wiring.PolicyOf(&metav1.ObjectMeta{Namespace: "shop", Name: "web"}), "web", false).Manifest()
	stored := wanted.DeepCopy()
	spec := stored.Object["spec"].(wiring.Fields)

	spec["cors"] = wiring.Fields{"allowOrigins": []any{"https://example.com"}}
	if !holds(stored.Object, wanted.Object) {
		t.Error("a team's own setting would cause a write")
	}
	spec["targetRefs"].([]any)[0].(wiring.Fields)["sectionName"] = "api"
	if holds(stored.Object, wanted.Object) {
		t.Error("a policy that covers one rule of the route would be left as it is")
	}
}
