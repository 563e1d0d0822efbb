package istio

import (
	"fmt"
	"strings"

	"k8s.io/apimachinery/pkg/labels"
	"k8s.io/apimachinery/pkg/util/validation"
)

// Gateway names a Gateway of networking.istio.io.
type Gateway struct{ text string }

// ParseGateway reads NAMESPACE/NAME.
func ParseGateway(text string) (Gateway, error) {
	namespace, name, _ := strings.Cut(text, "/")
	if len(validation.IsDNS1123Label(namespace)) > 0 || len(validation.IsDNS1123Label(name)) > 0 {
		return Gateway{}, fmt.Errorf("%q is not a Gateway's NAMESPACE/NAME, such as istio-system/public", text)
	}
	return Gateway{text}, nil
}

func (g Gateway) String() string { return g.text }

// Selector picks pods by their labels.
type Selector struct{ labels labels.Set }

// ParseSelector reads KEY=VALUE pairs with commas between.
func ParseSelector(text string) (Selector, error) {
	set, err := labels.ConvertSelectorToLabelsMap(text)
	if err != nil || len(set) == 0 {
		return Selector{}, fmt.Errorf("%q is not a list of labels, such as app=web,tier=front", text)
	}
	return Selector{set}, nil
}

// Labels must all match.
func (s Selector) Labels() map[string]string { return s.labels }

func (s Selector) String() string { return s.labels.String() }
