package lookup

import (
	"fmt"
	"strings"
	"testing"

	metav1 "k8s.io/apimachinery/pkg/apis/meta/v1"

	"github.com/sealgate/sealgate/api/v1alpha1"
)

func TestOnlyGrantedHostsAreWired(t *testing.T) {
	for want, edit := range map[string]func(*v1alpha1.AuthPolicy){
		"{shop/web [own.example.com] false} <nil>": func(*v1alpha1.AuthPolicy) {},
		"has not yet granted":                      func(p *v1alpha1.AuthPolicy) { p.Generation++ },
		"holds no host: It is taken.":              func(p *v1alpha1.AuthPolicy) { p.Status.Hosts = nil },
	} {
		policy := &v1alpha1.AuthPolicy{ObjectMeta: metav1.ObjectMeta{Namespace: "shop", Name: "web"}}
		policy.Spec.Hosts = []string{"own.example.com", "taken.example.com"}
		policy.Status.Hosts = []string{"own.example.com"}
		policy.Status.Conditions = []metav1.Condition{{Type: v1alpha1.ConditionReady, Message: "It is taken."}}
		edit(policy)
		if got := fmt.Sprint(grantedSite(policy)); !strings.Contains(got, want) {
			t.Errorf("got %s; want %s", got, want)
		}
	}
}
