package wiring

import (
	"crypto/sha256"
	"encoding/hex"
	"encoding/json"
	"strings"

	"k8s.io/apimachinery/pkg/apis/meta/v1/unstructured"
	"k8s.io/apimachinery/pkg/runtime"
)

// Object is an object that Sealgate makes.
type Object struct {
	Kind            Kind
	Namespace, Name string
	Annotations     map[string]string
	// Spec is anything that encodes as JSON; nil means none.
	Spec any
}

// Fields is a JSON object, for kinds whose Go types would bring in a whole proxy.
type Fields = map[string]any

// Manifest holds the object's fields and no others, as server-side apply needs.
func (o Object) Manifest() *unstructured.Unstructured {
	fields := Fields{"apiVersion": o.Kind.GroupVersion().String(), "kind": o.Kind.Name}
	if o.Spec != nil {
		fields["spec"] = o.Spec
	}
	manifest := &unstructured.Unstructured{}
	data, err := json.Marshal(fields)
	if err == nil {
		err = manifest.UnmarshalJSON(data)
	}
	if err != nil {
		panic("a renderer made a spec that is not JSON: " + err.Error())
	}
	manifest.SetNamespace(o.Namespace)
	manifest.SetName(o.Name)
	if len(o.Annotations) > 0 {
		manifest.SetAnnotations(o.Annotations)
	}
	return manifest
}

// Stored is an object as the API server has it. It may be shared with a cache, and must not be changed.
type Stored = *unstructured.Unstructured

// Decode gives a stored object its Go type.
func Decode[T any](object Stored) (*T, error) {
	typed := new(T)
	return typed, runtime.DefaultUnstructuredConverter.FromUnstructured(object.Object, typed)
}

// Digest stands for its parts in a name. At 80 bits, no team can search for a
// name of its own that gives another team's digest.
func Digest(parts ...string) string {
	sum := sha256.Sum256([]byte(strings.Join(parts, "\x00")))
	return hex.EncodeToString(sum[:10])
}

// ObjectName is "sealgate-SUBJECT-DIGEST", within the 63 characters of a label.
// The subject is for people; the digest also covers the further parts.
func ObjectName(subject string, parts ...string) string {
	words := strings.FieldsFunc(subject, func(r rune) bool { return (r < 'a' || r > 'z') && (r < '0' || r > '9') })
	readable := strings.Join(append([]string{"sealgate"}, words...), "-")
	return strings.TrimSuffix(readable[:min(len(readable), 42)], "-") + "-" + Digest(append([]string{subject}, parts...)...)
}
