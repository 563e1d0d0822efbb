package docs_test

import (
	"encoding/json"
	"errors"
	"fmt"
	"strings"

	"sigs.k8s.io/yaml"

	"github.com/sealgate/sealgate/api/v1alpha1"
)

const (
	deviceType   = "DevicePolicy.spec.deviceTypes.types[0]"
	resourceHead = "{metadata: {name: default}, spec: {}}"
)

// required is the fields that an excerpt need not show, by place.
var required = map[string]string{
	"AuthPolicy": resourceHead, "DevicePolicy": resourceHead, "KeyStore": resourceHead, "Realm": resourceHead, "TrustedDomain": resourceHead,

	"AuthPolicy.spec":    "{hosts: [app.example.com], rules: [{public: true}]}",
	"KeyStore.spec":      "{rotationInterval: 1h, keys: 4}",
	"TrustedDomain.spec": "{domain: example.com, allowedNamespaces: [shop]}",
	"Realm.spec": `{portalURL: "https://login.example.com", keyStores: {private: a, public: a},
		identitySources: [{name: a, htpasswd: {secretRef: {name: a}}}]}`,

	"Realm.spec.identitySources[0]":         "{name: a}",
	"DevicePolicy.spec.deviceTypes":         "{from: {header: A, serialNumber: {header: B}}}",
	deviceType:                              "{name: a}",
	deviceType + ".modules[0].partnerToken": "{audience: a}",
}

// completed returns a manifest that has value at place, which is a kind and a path.
func completed(place string, value any) (string, error) {
	for {
		if err := fillIn(place, value); err != nil {
			return "", err
		}
		if list, isEntry := strings.CutSuffix(place, "[0]"); isEntry {
			place, value = list, []any{value}
		} else if dot := strings.LastIndex(place, "."); dot >= 0 {
			place, value = place[:dot], map[string]any{place[dot+1:]: value}
		} else {
			break
		}
	}
	resource, ok := value.(map[string]any)
	if !ok || required[place] == "" {
		return "", errors.New(convention)
	}
	if err := fillIn(place+".spec", resource["spec"]); err != nil {
		return "", err
	}
	addMissing(resource, map[string]any{"apiVersion": v1alpha1.GroupVersion.String(), "kind": place})
	text, err := json.Marshal(resource)
	return string(text), err
}

func fillIn(place string, value any) error {
	var fields map[string]any
	if err := yaml.Unmarshal([]byte(required[place]), &fields); err != nil {
		return fmt.Errorf("the required fields of %s: %w", place, err)
	}
	if object, ok := value.(map[string]any); ok {
		addMissing(object, fields)
		if metadata, ok := object["metadata"].(map[string]any); ok {
			addMissing(metadata, map[string]any{"name": v1alpha1.RealmName})
		}
	}
	return nil
}

func addMissing(object, fields map[string]any) {
	for name, value := range fields {
		if _, shown := object[name]; !shown {
			object[name] = value
		}
	}
}
