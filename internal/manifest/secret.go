package manifest

import (
	"encoding/base64"

	"k8s.io/apimachinery/pkg/apis/meta/v1/unstructured"
)

// secretValues merges a Secret's data and stringData. As in a cluster, stringData wins.
func (d *decoder) secretValues(object map[string]any) map[string][]byte {
	values := map[string][]byte{}
	encoded, _, _ := unstructured.NestedStringMap(object, "data")
	for key, text := range encoded {
		value, err := base64.StdEncoding.DecodeString(text)
		if err != nil {
			d.fail("data["+key+"]", "is not base64; encode it, or move it to stringData, which takes plain text")
		}
		values[key] = value
	}
	plain, _, _ := unstructured.NestedStringMap(object, "stringData")
	for key, text := range plain {
		values[key] = []byte(text)
	}
	return values
}
