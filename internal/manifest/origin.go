package manifest

import "strings"

// origin is where a resource and each of its fields were written.
type origin struct {
	file, resource string
	// lines is keyed by field path. The empty path is the resource itself.
	lines map[string]int
	// blocks holds the line of the "|" of each value that is written line for line.
	blocks map[string]int
}

// errorAt places a message at a field, or at the nearest one around it that was written.
func (o origin) errorAt(field, message string) Error {
	written := field
	for written != "" && o.lines[written] == 0 {
		written = parent(written)
	}
	return Error{File: o.file, Line: o.lines[written], Resource: o.resource, Field: field, Message: message}
}

func join(field, name string) string {
	if field == "" {
		return name
	}
	return field + "." + name
}

func parent(field string) string {
	return field[:max(strings.LastIndexAny(field, ".["), 0)]
}
