package docs_test

import (
	"errors"
	"fmt"
	"path"
	"testing"

	"sigs.k8s.io/yaml"
)

// specsInValues are the chart's values that become part of a resource.
var specsInValues = map[string]string{"realm": "Realm.spec", "trustedDomain": "TrustedDomain.spec", "devicePolicy": "DevicePolicy.spec"}

// valueSchema is as much of values.schema.json as says which names exist.
type valueSchema struct {
	Ref                  string                 `json:"$ref"`
	Definitions          map[string]valueSchema `json:"definitions"`
	Properties           map[string]valueSchema `json:"properties"`
	AdditionalProperties any                    `json:"additionalProperties"`
}

func checkValues(t *testing.T, text string) error {
	var values map[string]any
	var schema valueSchema
	if err := errors.Join(yaml.UnmarshalStrict([]byte(text), &values), yaml.Unmarshal([]byte(readFile(t, "charts/sealgate/values.schema.json")), &schema)); err != nil {
		return err
	}
	errs := schema.unknownNames("values", values, schema.Definitions)
	for name, place := range specsInValues {
		if spec, shown := values[name]; shown {
			errs = append(errs, checkExcerpt(place, spec))
		}
	}
	domains, _ := values["extraTrustedDomains"].([]any)
	for _, spec := range domains {
		errs = append(errs, checkExcerpt("TrustedDomain.spec", spec))
	}
	return errors.Join(errs...)
}

func (s valueSchema) unknownNames(place string, value any, definitions map[string]valueSchema) (errs []error) {
	if s.Ref != "" {
		s = definitions[path.Base(s.Ref)]
	}
	object, _ := value.(map[string]any)
	for name, inner := range object {
		if property, known := s.Properties[name]; known {
			errs = append(errs, property.unknownNames(place+"."+name, inner, definitions)...)
		} else if s.AdditionalProperties == false {
			errs = append(errs, fmt.Errorf("the chart has no %s.%s", place, name))
		}
	}
	return errs
}
