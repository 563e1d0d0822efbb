package manifest

import (
	"cmp"

	"go.yaml.in/yaml/v3"
	metav1 "k8s.io/apimachinery/pkg/apis/meta/v1"

	"github.com/sealgate/sealgate/internal/textfile"
)

// File is what one file or stream holds.
type File struct {
	Name string
	// Errors is empty if the whole file is valid.
	Errors    Errors
	resources []*resource
	// partial means that an error may hide resources.
	partial bool
}

// Unreadable stands for a file whose content could not be had.
func Unreadable(name string, err error) *File {
	return &File{Name: name, Errors: Errors{fileError(name, err)}, partial: true}
}

// Parse reads, defaults and validates the documents in data. Namespace is Sealgate's own.
func Parse(name string, data []byte, namespace string) *File {
	text, err := textfile.Decode(data)
	if err != nil {
		return Unreadable(name, err)
	}
	p := parser{File: &File{Name: name}, budget: newBudget(text), namespace: namespace}
	docs, syntaxErr := documents(name, text)
	for _, doc := range docs {
		p.document(doc, false)
		if p.spent() {
			return &File{Name: name, Errors: Errors{{File: name, Line: doc.Line, Message: "its aliases expand to too much data, or to themselves; write the values out"}}, partial: true}
		}
	}
	if syntaxErr != nil {
		p.skip(fileError(name, syntaxErr))
	}
	p.Errors = p.Errors.Sorted()
	return p.File
}

type parser struct {
	*File
	*budget
	namespace string
}

func (p *parser) document(node *yaml.Node, inList bool) {
	if node = p.resolve(node); isNull(node) {
		return
	}
	top := p.pairs(node)
	apiVersion, kind := find(top, "apiVersion").value.Value, find(top, "kind").value.Value
	at := origin{file: p.Name, lines: map[string]int{"": node.Line}, blocks: map[string]int{}}
	if apiVersion == "" && kind == "" {
		p.skip(at.errorAt("", "is not a manifest: it has no apiVersion and kind; a list of users goes inside a Secret, and other files outside the folder"))
		return
	}

	metadata := p.pairs(find(top, "metadata").value)
	who := id{kind: kind, namespace: textOf(find(metadata, "namespace")), name: textOf(find(metadata, "name"))}
	if kind == kindAuthPolicy {
		who.namespace = cmp.Or(who.namespace, metav1.NamespaceDefault)
	}
	who.namespace = cmp.Or(who.namespace, p.namespace)
	if at.resource = printable(cmp.Or(kind, "resource")); who.name != "" {
		at.resource += " " + printable(who.namespace) + "/" + printable(who.name)
	}

	switch role, field, message := classify(apiVersion, kind); {
	case message != "":
		at.lines[field] = find(top, field).line
		p.skip(at.errorAt(field, message))
	case role == roleResource, role == roleSecret && who.namespace == p.namespace:
		p.resource(node, who, at)
	default:
		// With a "---" missing, a resource of ours could hide in this one.
		if line := repeatedKind(top); line > 0 {
			at.lines["kind"] = line
			p.skip(at.errorAt("kind", "is set twice; keep one"+repeatHint("")))
		} else if role == roleList {
			p.list(find(top, "items"), at, inList)
		}
	}
}

func (p *parser) list(items pair, at origin, inList bool) {
	switch {
	case inList:
		p.skip(at.errorAt("", "is inside another list; move its items there"))
	case items.line == 0, items.value.Kind != yaml.SequenceNode && !isNull(items.value):
		p.skip(at.errorAt("items", "must be a list of resources"))
	default:
		for _, item := range items.value.Content {
			p.document(item, true)
		}
	}
}

// skip reports an error for which a part of the file goes unread.
func (p *parser) skip(err Error) {
	p.Errors, p.partial = append(p.Errors, err), true
}

func textOf(p pair) string {
	if isNull(p.value) {
		return ""
	}
	return p.value.Value
}

func repeatedKind(top []pair) (line int) {
	first := find(top, "kind")
	for _, p := range top {
		if p.key == "kind" && p != first {
			return p.line
		}
	}
	return 0
}
