// Package manifest reads resources from files, and holds them to the same
// schema, defaults and rules as the API server does. It remembers the file and
// line of every field, so that the compiler's problems can be placed too.
package manifest

import (
	"fmt"

	"github.com/sealgate/sealgate/internal/compile"
)

// Set is the valid resources of some files.
type Set struct {
	Resources compile.Resources

	namespace string
	origins   map[id]origin
	// flawed holds the kinds of which one was left out for an error, and partial
	// means that part of a file was, whatever it held.
	flawed  map[string]bool
	partial bool
}

// Read reads a file, or every manifest below a folder. Namespace is Sealgate's
// own. The error is of type Errors.
func Read(path, namespace string) (*Set, error) {
	set, errs := Merge(ParsePaths([]string{path}, nil, namespace), namespace, nil)
	if len(errs) > 0 {
		return nil, errs
	}
	return set, nil
}

// Merge returns the files' valid resources and all of their errors. Of a resource
// that is defined twice it takes the first, unless previous, which may be nil,
// had it from the other file: a stray copy does not displace the original.
func Merge(files []*File, namespace string, previous *Set) (*Set, Errors) {
	set := &Set{
		Resources: compile.Resources{Secrets: compile.Secrets{}},
		namespace: namespace, origins: map[id]origin{}, flawed: map[string]bool{},
	}
	var errs Errors
	var all []*resource
	chosen := map[id]*resource{}
	for _, file := range files {
		errs = append(errs, file.Errors...)
		set.partial = set.partial || file.partial
		for _, r := range file.resources {
			all = append(all, r)
			first := chosen[r.id]
			if first == nil || previous != nil && previous.origins[r.id].file == file.Name && first.origin.file != file.Name {
				chosen[r.id] = r
			}
		}
	}
	for _, r := range all {
		switch original := chosen[r.id]; {
		case r != original && r.id.name != "":
			errs = append(errs, r.origin.errorAt("", fmt.Sprintf(
				"is already defined at %s:%d; remove or rename one", original.origin.file, original.origin.lines[""])))
		case r.addTo == nil:
			set.flawed[r.id.kind] = true
		default:
			r.addTo(&set.Resources)
			set.origins[r.id] = r.origin
		}
	}
	return set, errs.Sorted()
}

// Len counts the resources, but not the Secrets.
func (s *Set) Len() int { return len(s.origins) - len(s.Resources.Secrets) }
