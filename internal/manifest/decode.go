package manifest

import (
	"fmt"

	"go.yaml.in/yaml/v3"
	"k8s.io/apiextensions-apiserver/pkg/apiserver/schema"
	"k8s.io/apimachinery/pkg/util/validation"
)

// decoder turns one resource's tree into JSON values. Guided by the schema, it
// finds unknown, repeated and mistyped fields while their lines are still known.
// Its messages quote no values.
type decoder struct {
	*budget
	origin origin
	// secret keeps odd field names out of messages: they may be pieces of a value.
	secret bool
	errs   Errors
	// dropped holds the fields that were left out for an error, so that their
	// absence is not reported as a second one.
	dropped map[string]bool
	// unquoted holds the fields where a number or a boolean stands for text.
	unquoted map[string]bool
}

func (d *decoder) fail(field, message string) {
	d.errs = append(d.errs, d.origin.errorAt(field, message))
}

func (d *decoder) drop(field, message string) {
	d.dropped[field] = true
	d.fail(field, message)
}

// value returns nil for what it cannot use.
func (d *decoder) value(node *yaml.Node, s *schema.Structural, field string) any {
	switch {
	case s.Type == "object" && node.Kind == yaml.MappingNode:
		return d.object(node, s, field)
	case s.Type == "array" && node.Kind == yaml.SequenceNode:
		return d.list(node, s, field)
	case node.Kind == yaml.ScalarNode:
		if node.Style == yaml.LiteralStyle {
			d.origin.blocks[field] = node.Line
		}
		value := scalar(node)
		if typeOf(value) == s.Type || s.Type == "number" && typeOf(value) == "integer" {
			return value
		}
		if s.Type == "string" {
			d.unquoted[field] = true
			return node.Value
		}
	}
	d.drop(field, d.expected(s))
	return nil
}

func typeOf(value any) string {
	switch value.(type) {
	case bool:
		return "boolean"
	case int64:
		return "integer"
	case float64:
		return "number"
	}
	return "string"
}

func (d *decoder) list(node *yaml.Node, s *schema.Structural, field string) []any {
	items := make([]any, len(node.Content))
	for i, item := range node.Content {
		path := fmt.Sprintf("%s[%d]", field, i)
		d.origin.lines[path] = item.Line
		if item = d.resolve(item); d.spent() {
			return nil
		} else if isNull(item) {
			d.drop(path, "is empty; fill it in or remove it")
		} else {
			items[i] = d.value(item, s.Items, path)
		}
	}
	return items
}

func (d *decoder) object(node *yaml.Node, s *schema.Structural, field string) map[string]any {
	object := map[string]any{}
	pairs := d.pairs(node)
	seen := map[string]int{}
	for _, p := range pairs {
		key, path, child := p.key, join(field, p.key), new(s.Properties[p.key])
		if s.AdditionalProperties != nil {
			path, child = field+"["+key+"]", s.AdditionalProperties.Structural
			if d.secret && (field == "data" || field == "stringData") && len(validation.IsConfigMapKey(key)) > 0 {
				d.failOnLine(p.line, field, "a key may hold only letters, digits and - _ . and needs a space after its colon")
				continue
			}
		} else if _, known := s.Properties[key]; !known {
			// Going on under the likely name finds the mistakes below it too.
			if key = d.unknown(p, s, field); key == "" || find(pairs, key).line > 0 || seen[key] > 0 {
				continue
			}
			path, child = join(field, key), new(s.Properties[key])
		}
		if first, repeated := seen[key]; repeated {
			d.failOnLine(p.line, path, fmt.Sprintf("is already set on line %d; keep one%s", first, repeatHint(field)))
			continue
		}
		seen[key], d.origin.lines[path] = p.line, p.line

		switch {
		case child.Type == "": // written by the API server, and of no use here
		case isNull(p.value) && s.AdditionalProperties != nil && child.Type == "string":
			object[key] = ""
		case isNull(p.value):
			// The API server takes this as unset, but a rule whose paths have all
			// been commented out must not come to match every path.
			if p.value.Value == "" && child.ValueValidation != nil && child.ValueValidation.MinItems != nil {
				d.drop(path, "is empty; list at least one entry")
			}
		default:
			if value := d.value(p.value, child, path); value != nil {
				object[key] = value
			}
		}
	}
	return object
}

func (d *decoder) failOnLine(line int, field, message string) {
	d.fail(field, message)
	d.errs[len(d.errs)-1].Line = line
}
