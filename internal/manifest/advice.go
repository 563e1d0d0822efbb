package manifest

import (
	"cmp"
	"fmt"
	"maps"
	"slices"
	"strconv"
	"strings"

	"k8s.io/apiextensions-apiserver/pkg/apiserver/schema"

	"github.com/sealgate/sealgate/internal/textfile"
)

// unknown reports a field that the schema lacks, and returns its likely name, if any.
func (d *decoder) unknown(p pair, s *schema.Structural, field string) string {
	names := fieldNames(s)
	likely := textfile.Suggest(p.key, names)
	fix := "the fields here are " + strings.Join(names, ", ")
	if likely != "" {
		fix = fmt.Sprintf("did you mean %q?", likely)
	} else {
		d.dropped[join(field, "?")] = true
		for _, name := range names {
			if _, ok := s.Properties[name].Properties[p.key]; ok {
				fix = "indent it under " + name
			}
		}
	}
	path := join(field, printable(p.key))
	if d.secret && likely == "" {
		path = cmp.Or(field, "top level")
	}
	d.failOnLine(p.line, path, "unknown field; "+fix)
	return likely
}

// expected says what to write in place of a value of the wrong type.
func (d *decoder) expected(s *schema.Structural) string {
	switch {
	case s.Type == "array":
		return `must be a list: start each entry with "- ", or write [a, b]`
	case s.Type == "boolean":
		return "must be true or false, without quotes"
	case s.Type == "integer":
		return "must be a whole number, without quotes"
	case s.Type == "number":
		return "must be a number, without quotes"
	case s.Type == "string" && d.secret:
		return `must be text; for several lines, put "|" after the colon`
	case s.Type == "string":
		return "must be a single text value"
	case len(s.Properties) > 0:
		return "must be a mapping; its fields are " + strings.Join(fieldNames(s), ", ")
	}
	return `must be a mapping of "key: value" lines`
}

func repeatHint(field string) string {
	if field == "" {
		return `, or put a "---" line between two resources`
	}
	return ""
}

// fieldNames leaves out the fields that only the API server writes.
func fieldNames(s *schema.Structural) []string {
	return slices.DeleteFunc(slices.Sorted(maps.Keys(s.Properties)), func(name string) bool { return s.Properties[name].Type == "" })
}

// printable quotes a name that would not show plainly, and shortens a long one.
func printable(name string) string {
	if len(name) > 80 {
		name = strings.ToValidUTF8(name[:80], "") + "..."
	}
	if name == "" || strings.ContainsFunc(name, func(r rune) bool { return r <= ' ' || r > '~' }) {
		return strconv.QuoteToASCII(name)
	}
	return name
}
