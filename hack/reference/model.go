package main

import (
	"cmp"
	"fmt"
	"go/ast"
	"go/types"
	"os"
	"path/filepath"
	"reflect"
	"slices"
	"strings"

	apiextensionsv1 "k8s.io/apiextensions-apiserver/pkg/apis/apiextensions/v1"
	"sigs.k8s.io/yaml"
)

type schema = apiextensionsv1.JSONSchemaProps

// api is the kinds and the types that they lead to, in the order of first use.
type api struct {
	source
	kinds    []apiextensionsv1.CustomResourceDefinitionNames
	sections []*section
}

// section is a type with a heading of its own.
type section struct {
	name, doc string
	schema    *schema
	fields    []field
	// embeds names the types whose fields it has too.
	embeds []string
	// usedBy names the kinds that lead to it.
	usedBy []string
}

type field struct {
	name, doc string
	// typeText is Markdown.
	typeText string
	required bool
	schema   *schema
	// typeLimits is what the section of the field's type already states.
	typeLimits []string
}

var plainTypes = map[string]string{
	"string": "string", "bool": "boolean", "int32": "integer", "int64": "integer",
	"metav1.Duration": "duration", "metav1.Time": "time", "metav1.Condition": "Kubernetes conditions",
}

func load(apiDir, crdDir string) (*api, error) {
	parsed, err := parseSource(apiDir)
	if err != nil {
		return nil, err
	}
	a := &api{source: parsed}
	paths, _ := filepath.Glob(filepath.Join(crdDir, "*.yaml"))
	for _, path := range paths {
		data, err := os.ReadFile(path) //nolint:gosec // The folder is the caller's own choice.
		if err != nil {
			return nil, err
		}
		var crd apiextensionsv1.CustomResourceDefinition
		if err := yaml.Unmarshal(data, &crd); err != nil {
			return nil, fmt.Errorf("%s: %w", path, err)
		}
		kind := crd.Spec.Names.Kind
		a.kinds = append(a.kinds, crd.Spec.Names)
		a.visit(kind, kind, crd.Spec.Versions[0].Schema.OpenAPIV3Schema)
	}
	return a, nil
}

func (a *api) section(name string) *section {
	if i := slices.IndexFunc(a.sections, func(s *section) bool { return s.name == name }); i >= 0 {
		return a.sections[i]
	}
	return nil
}

// visit gives a section to a named type, and to those that it leads to.
func (a *api) visit(kind, name string, props *schema) {
	s := a.section(name)
	if s == nil {
		s = &section{name: name, doc: a.types[name].doc}
		a.sections = append(a.sections, s)
	}
	if !slices.Contains(s.usedBy, kind) {
		s.usedBy = append(s.usedBy, kind)
	}
	s.schema, s.fields, s.embeds = cmp.Or(s.schema, props), nil, nil
	structure, ok := a.types[name].definition.(*ast.StructType)
	if !ok {
		return
	}
	for _, member := range structure.Fields.List {
		if len(member.Names) == 0 {
			if embedded, ours := member.Type.(*ast.Ident); ours {
				s.embeds = append(s.embeds, embedded.Name)
				// The rules of the type around it are not its own.
				a.visit(kind, embedded.Name, &schema{Type: props.Type, Properties: props.Properties, Required: props.Required})
			}
			continue
		}
		key, _, _ := strings.Cut(reflect.StructTag(strings.Trim(member.Tag.Value, "`")).Get("json"), ",")
		f := field{
			name: key, doc: withoutSubject(commentText(member.Doc), member.Names[0].Name),
			required: slices.Contains(props.Required, key), schema: new(props.Properties[key]),
		}
		f.typeText = a.describeType(kind, member.Type, f.schema)
		if own := a.section(types.ExprString(member.Type)); own != nil {
			f.typeLimits = limits(own.schema)
		}
		s.fields = append(s.fields, f)
	}
}

// describeType also visits the types that it links to.
func (a *api) describeType(kind string, expr ast.Expr, props *schema) string {
	switch expr := expr.(type) {
	case *ast.StarExpr:
		return a.describeType(kind, expr.X, props)
	case *ast.ArrayType:
		return "list of " + a.describeType(kind, expr.Elt, props.Items.Schema)
	case *ast.MapType:
		return "map of " + a.describeType(kind, expr.Value, props.AdditionalProperties.Schema)
	}
	name := types.ExprString(expr)
	declared, ours := a.types[name]
	switch structure, isStruct := declared.definition.(*ast.StructType); {
	case !ours:
		return cmp.Or(plainTypes[name], name)
	case len(props.Enum) > 0:
		return props.Type
	case isStruct && len(structure.Fields.List) == 0:
		return "`{}`"
	}
	a.visit(kind, name, props)
	return link(name)
}
