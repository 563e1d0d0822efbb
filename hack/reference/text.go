package main

import (
	"regexp"
	"strings"
)

// withoutSubject turns "Mode is that of the version in force" into "That of the version in force".
func withoutSubject(doc, name string) string {
	for _, subject := range []string{name + " is ", name + " are ", name + " "} {
		if rest, ok := strings.CutPrefix(doc, subject); ok {
			return capitalised(rest)
		}
	}
	return doc
}

// capitalised leaves a first word such as ldaps://host or portalURL as it is.
func capitalised(text string) string {
	if first, _, _ := strings.Cut(text, " "); first == "" || literal.MatchString(first) {
		return text
	}
	return strings.ToUpper(text[:1]) + text[1:]
}

// literal matches what a comment means to be typed: a quotation, or a word with a
// sign or an inner capital that English lacks, such as a path, a header or a field.
var literal = regexp.MustCompile(`"[^"]+"|[-\w./:@*]*(\w[=@_]|/[\w/]|\*|[a-z]\.[a-z]|\bX-|\bSsl-|\b[a-z]+[A-Z])([-\w./:@=,*]*[\w*])?`)

// prose makes Markdown of a comment.
func prose(text string) string {
	return literal.ReplaceAllStringFunc(text, code)
}

func code(text string) string { return "`" + strings.Trim(text, `"`) + "`" }

func link(name string) string { return "[" + name + "](#" + strings.ToLower(name) + ")" }
