package wirer

import (
	"slices"
	"testing"

	"k8s.io/apimachinery/pkg/runtime"
	"k8s.io/apimachinery/pkg/runtime/schema"
	"k8s.io/client-go/dynamic/fake"
	"sigs.k8s.io/controller-runtime/pkg/client"

	"github.com/sealgate/sealgate/api/v1alpha1"
	"github.com/sealgate/sealgate/controllers/wiring"
	"github.com/sealgate/sealgate/controllers/wiring/watch"
)

func TestAGatewayOrSecurityPolicyConcernsTheRoutesThatItCanShape(t *testing.T) {
	route := func(namespace string, parents ...wiring.Fields) wiring.Stored {
		return wiring.Object{Kind: wiring.HTTPRoute, Namespace: namespace, Name: "web", Spec: wiring.Fields{"parentRefs": parents}}.Manifest()
	}
	shared, own := wiring.Fields{"namespace": "infra", "name": "public"}, wiring.Fields{"name": "own"}
	lists := map[schema.GroupVersionResource]string{wiring.HTTPRoute.GroupVersionResource: "HTTPRouteList", wiring.SecurityPolicy.GroupVersionResource: "SecurityPolicyList"}
	w := &Wirer{}
	w.cache = watch.New(watch.Options{
		Client:      fake.NewSimpleDynamicClientWithCustomListKinds(runtime.NewScheme(), lists, route("blog", own), route("shop", shared), route("wiki", own, shared)),
		Kinds:       map[wiring.Kind]string{wiring.HTTPRoute: "", wiring.SecurityPolicy: ""},
		Indexes:     w.indexes(),
		Changed:     func(wiring.Kind, wiring.Stored, wiring.Stored) {},
		KindChanged: func() {},
	})
	if err := w.cache.Start(t.Context()); err != nil {
		t.Fatal(err)
	}
	var asked []string
	w.subscriber.Store(&subscriber{
		list: func(options ...client.ListOption) []v1alpha1.AuthPolicy {
			asked = append(asked, options[0].(client.MatchingFields)[byTarget])
			return nil
		},
		enqueue: func(wiring.Policy) {},
	})

	for _, kind := range []wiring.Kind{wiring.Gateway, wiring.SecurityPolicy} {
		for namespace, want := range map[string][]string{
			"infra": {"HTTPRoute shop/web", "HTTPRoute wiki/web"},
			"shop":  {"HTTPRoute shop/web"},
			"blog":  {"HTTPRoute blog/web"},
			"bank":  nil,
		} {
			object := wiring.Object{Kind: kind, Namespace: namespace, Name: "public"}.Manifest()
			edited, labelled := object.DeepCopy(), object.DeepCopy()
			edited.SetGeneration(2)
			labelled.SetLabels(map[string]string{"tier": "edge"})
			expect := func(change string, before, after wiring.Stored, want []string) {
				asked = nil
				w.objectChanged(kind, before, after)
				if slices.Sort(asked); !slices.Equal(slices.Compact(asked), want) {
					t.Errorf("%s in %s, %s: it concerns %q, want %q", kind.Name, namespace, change, asked, want)
				}
			}
			expect("created", nil, object, want)
			expect("edited", object, edited, want)
			expect("labelled", object, labelled, want)
			expect("deleted", object, nil, want)
			expect("given a status", object, object, nil)
		}
	}
}
