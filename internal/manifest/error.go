package manifest

import (
	"cmp"
	"errors"
	"slices"
	"strconv"
	"strings"

	"github.com/sealgate/sealgate/internal/textfile"
)

// Error is one mistake and where it is. It never holds a Secret's value.
type Error struct {
	// File is empty for a mistake in the set as a whole.
	File string
	// Line counts from 1. Zero means the whole file.
	Line int
	// Resource reads "Kind namespace/name", as far as those are known.
	Resource string
	// Field is a path such as spec.rules[0].allow. Empty means the whole resource.
	Field string
	// Message gives the problem and its fix.
	Message string
}

// Error reads "file:line: Kind namespace/name: field: message".
func (e Error) Error() string {
	place := e.File
	if e.Line > 0 {
		place += ":" + strconv.Itoa(e.Line)
	}
	parts := []string{place, e.Resource, e.Field, e.Message}
	return strings.Join(slices.DeleteFunc(parts, func(part string) bool { return part == "" }), ": ")
}

// fileError is a mistake that belongs to no resource.
func fileError(name string, err error) Error {
	if syntax, ok := errors.AsType[*textfile.SyntaxError](err); ok {
		return Error{File: name, Line: syntax.Line, Message: syntax.Message}
	}
	return Error{File: name, Message: err.Error()}
}

// Errors is every mistake that was found.
type Errors []Error

// Error gives one mistake per line.
func (errs Errors) Error() string {
	lines := make([]string, len(errs))
	for i, e := range errs {
		lines[i] = e.Error()
	}
	return strings.Join(lines, "\n")
}

// Sorted orders the mistakes by file and line, and drops repeats.
func (errs Errors) Sorted() Errors {
	return slices.Compact(slices.SortedFunc(slices.Values(errs), func(a, b Error) int {
		return cmp.Or(cmp.Compare(a.File, b.File), cmp.Compare(a.Line, b.Line),
			cmp.Compare(a.Field, b.Field), cmp.Compare(a.Message, b.Message))
	}))
}
