package manifest

import (
	"fmt"
	"io/fs"
	"reflect"
	"strings"
	"sync"

	"k8s.io/apiextensions-apiserver/pkg/apis/apiextensions"
	apiextensionsv1 "k8s.io/apiextensions-apiserver/pkg/apis/apiextensions/v1"
	"k8s.io/apiextensions-apiserver/pkg/apiserver/schema"
	"k8s.io/apiextensions-apiserver/pkg/apiserver/schema/cel"
	"k8s.io/apiextensions-apiserver/pkg/apiserver/validation"
	metav1 "k8s.io/apimachinery/pkg/apis/meta/v1"
	celconfig "k8s.io/apiserver/pkg/apis/cel"
	"sigs.k8s.io/yaml"

	"github.com/sealgate/sealgate/config/crd"
)

// definition is a CRD in the forms that the API server's validators take.
type definition struct {
	structural *schema.Structural
	// written is structural as people write it: with metadata, and with no status.
	written *schema.Structural
	openAPI validation.SchemaValidator
	rules   func() *cel.Validator
}

// definitions is keyed by kind. The CRDs are part of the program, so a fault in one is a bug.
var definitions = sync.OnceValue(func() map[string]*definition {
	byKind := map[string]*definition{}
	names, _ := fs.Glob(crd.Files, "*.yaml")
	for _, name := range names {
		kind, def, err := loadDefinition(name)
		if err != nil {
			panic(fmt.Sprintf("embedded CRD %s: %v", name, err))
		}
		byKind[kind] = def
	}
	return byKind
})

func loadDefinition(name string) (kind string, def *definition, err error) {
	data, err := crd.Files.ReadFile(name)
	if err != nil {
		return "", nil, err
	}
	var source apiextensionsv1.CustomResourceDefinition
	if err := yaml.Unmarshal(data, &source); err != nil {
		return "", nil, err
	}
	var props apiextensions.JSONSchemaProps
	if err := apiextensionsv1.Convert_v1_JSONSchemaProps_To_apiextensions_JSONSchemaProps(source.Spec.Versions[0].Schema.OpenAPIV3Schema, &props, nil); err != nil {
		return "", nil, err
	}
	def = &definition{}
	if def.structural, err = schema.NewStructural(&props); err != nil {
		return "", nil, err
	}
	if def.openAPI, _, err = validation.NewSchemaValidator(&props); err != nil {
		return "", nil, err
	}
	def.written = resourceSchema(fields{"spec": def.structural.Properties["spec"], "status": ignored})
	def.rules = sync.OnceValue(func() *cel.Validator { return cel.NewValidator(def.structural, true, celconfig.PerCallLimit) })
	return source.Spec.Names.Kind, def, nil
}

type fields = map[string]schema.Structural

var (
	ignored  = schema.Structural{}
	textType = schema.Structural{Generic: schema.Generic{Type: "string"}}
	textMap  = schema.Structural{Generic: schema.Generic{Type: "object"}, AdditionalProperties: &schema.StructuralOrBool{Structural: &textType}}

	secretSchema = resourceSchema(fields{
		"data": textMap, "stringData": textMap, "type": textType,
		"immutable": {Generic: schema.Generic{Type: "boolean"}},
	})
)

// resourceSchema adds the fields that every resource has.
func resourceSchema(own fields) *schema.Structural {
	metadata := fields{}
	for field := range reflect.TypeFor[metav1.ObjectMeta]().Fields() {
		name, _, _ := strings.Cut(field.Tag.Get("json"), ",")
		metadata[name] = ignored
	}
	metadata["name"], metadata["namespace"] = textType, textType
	metadata["finalizers"] = schema.Structural{Generic: schema.Generic{Type: "array"}, Items: &textType}
	metadata["labels"], metadata["annotations"] = textMap, textMap

	own["apiVersion"], own["kind"] = textType, textType
	own["metadata"] = schema.Structural{Generic: schema.Generic{Type: "object"}, Properties: metadata}
	return &schema.Structural{Generic: schema.Generic{Type: "object"}, Properties: own}
}
