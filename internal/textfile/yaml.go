package textfile

import (
	"errors"
	"fmt"
	"io"
	"regexp"
	"strconv"
	"strings"

	"go.yaml.in/yaml/v3"
)

// SyntaxError says where text cannot be parsed, and the likely cause. It quotes none of the text.
type SyntaxError struct {
	Line    int
	Message string
}

func (e *SyntaxError) Error() string { return fmt.Sprintf("line %d: %s", e.Line, e.Message) }

// YAMLDocuments parses text into one tree per document. With an error, it returns
// the documents that came before it.
func YAMLDocuments(text string) ([]*yaml.Node, *SyntaxError) {
	var docs []*yaml.Node
	decoder := yaml.NewDecoder(strings.NewReader(text))
	for {
		var doc yaml.Node
		if err := decoder.Decode(&doc); errors.Is(err, io.EOF) {
			return docs, nil
		} else if err != nil {
			return docs, syntaxError(text, err)
		}
		docs = append(docs, doc.Content...)
	}
}

var (
	yamlMessage   = regexp.MustCompile(`(?s)^(?:yaml: )?(?:line (\d+): )?(.*)$`)
	unknownAnchor = regexp.MustCompile(`unknown anchor '(.*)' referenced`)
	control       = regexp.MustCompile(`[\x00-\x08\x0b\x0c\x0e-\x1f\x7f-\x84\x86-\x9f]`)
)

// syntaxHints match the source line, since the parser's own words seldom name the cause.
var syntaxHints = []struct {
	line *regexp.Regexp
	fix  string
}{
	{regexp.MustCompile(`^ *\t`), "indent with spaces, not tabs"},
	{regexp.MustCompile(`(^ *|[:-])\x{A0}`), "the line holds a no-break space, as text copied from a web page may; retype its spaces"},
	{regexp.MustCompile("^```"), "remove the Markdown fence"},
	{regexp.MustCompile(`^(<{7}|={7}|>{7})`), "resolve the merge conflict"},
	{regexp.MustCompile(`\{\{`), "if this is a template, render it first"},
	{regexp.MustCompile(`(^|[\s\[,])\*($|[\s.,\]])`), `put a value that starts with * in quotes, as in "*.example.com"`},
}

func syntaxError(text string, err error) *SyntaxError {
	match := yamlMessage.FindStringSubmatch(err.Error())
	line, _ := strconv.Atoi(match[1])
	problem, fix := match[2], "check the indentation, quotes and brackets from here on"

	if anchor := unknownAnchor.FindStringSubmatch(problem); anchor != nil {
		// The name is left out: it may be a password that starts with a star.
		return &SyntaxError{
			Line:    LineAt(text, strings.Index(text, "*"+anchor[1])),
			Message: "not valid YAML: an alias has no anchor; define the anchor first, or put a value that starts with * in quotes",
		}
	}
	if at := control.FindStringIndex(text); at != nil && strings.Contains(problem, "control characters") {
		return &SyntaxError{Line: LineAt(text, at[0]), Message: "not valid YAML: it holds a control character; remove it"}
	}
	// The parser's line is at times next to the mistake.
	line = max(line, 1)
	lines := strings.Split(text, "\n")
	for _, at := range []int{line, line + 1, line - 1} {
		for _, hint := range syntaxHints {
			if at >= 1 && at <= len(lines) && hint.line.MatchString(lines[at-1]) {
				return &SyntaxError{Line: at, Message: "not valid YAML: " + hint.fix}
			}
		}
	}
	return &SyntaxError{Line: line, Message: "not valid YAML: " + problem + "; " + fix}
}

// LineAt returns the number, from 1, of the line that holds a byte.
func LineAt(text string, offset int) int {
	return 1 + strings.Count(text[:min(max(offset, 0), len(text))], "\n")
}
