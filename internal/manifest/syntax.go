package manifest

import (
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"path/filepath"
	"strings"

	"go.yaml.in/yaml/v3"

	"github.com/sealgate/sealgate/internal/textfile"
)

// documents parses JSON or YAML into one tree per document. With an error, it
// may return the documents that came before it.
func documents(name, text string) ([]*yaml.Node, *textfile.SyntaxError) {
	namedJSON := strings.EqualFold(filepath.Ext(name), ".json")
	if namedJSON || strings.HasPrefix(strings.TrimSpace(text), "{") {
		// A YAML file may open with a brace too.
		if docs, err := jsonDocuments(text); err == nil || namedJSON {
			return docs, err
		}
	}
	return textfile.YAMLDocuments(text)
}

// jsonDocuments parses a run of JSON values into the trees that YAML gives. The
// YAML parser would refuse some JSON: surrogate pairs, and values one after another.
func jsonDocuments(text string) ([]*yaml.Node, *textfile.SyntaxError) {
	// Checking first bounds the depth, and gives an error's exact place.
	values := 0
	for checker := json.NewDecoder(strings.NewReader(text)); ; values++ {
		err := checker.Decode(new(json.RawMessage))
		if errors.Is(err, io.EOF) {
			break
		}
		if syntax, ok := errors.AsType[*json.SyntaxError](err); ok {
			// The decoder's words would quote the input.
			return nil, &textfile.SyntaxError{Line: textfile.LineAt(text, int(syntax.Offset)-1), Message: "not valid JSON: check the commas, quotes and brackets; JSON has no comments"}
		}
		if err != nil {
			return nil, &textfile.SyntaxError{Line: textfile.LineAt(text, len(text)-1), Message: "not valid JSON: it ends before its last closing bracket"}
		}
	}

	reader := jsonReader{text: text, decoder: json.NewDecoder(strings.NewReader(text)), line: 1}
	reader.decoder.UseNumber()
	docs := make([]*yaml.Node, values)
	for i := range docs {
		docs[i] = reader.value()
	}
	return docs, nil
}

// jsonReader reads text that is known to be valid.
type jsonReader struct {
	text         string
	decoder      *json.Decoder
	offset, line int
}

func (r *jsonReader) value() *yaml.Node {
	token, _ := r.decoder.Token()
	end := int(r.decoder.InputOffset())
	r.line += strings.Count(r.text[r.offset:end], "\n")
	r.offset = end

	node := &yaml.Node{Kind: yaml.ScalarNode, Line: r.line}
	switch token := token.(type) {
	case json.Delim:
		node.Kind = yaml.SequenceNode
		if token == '{' {
			node.Kind = yaml.MappingNode
		}
		for r.decoder.More() {
			node.Content = append(node.Content, r.value())
		}
		_, _ = r.decoder.Token()
	case string:
		node.Value, node.Style = token, yaml.DoubleQuotedStyle
	case nil:
		node.Value = "null"
	default:
		node.Value = fmt.Sprint(token)
	}
	return node
}
