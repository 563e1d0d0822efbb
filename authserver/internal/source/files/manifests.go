package files

import (
	"maps"
	"slices"

	"github.com/sealgate/sealgate/internal/manifest"
)

// manifests is the last good content of each file, and what is wrong with its present content.
type manifests struct {
	namespace string
	good      map[string]*manifest.File
	broken    map[string]manifest.Errors
	// set is the resources of the good files, and errs is every file's errors.
	set  *manifest.Set
	errs manifest.Errors
}

func newManifests(namespace string) *manifests {
	return &manifests{namespace: namespace, good: map[string]*manifest.File{}, broken: map[string]manifest.Errors{}}
}

// update takes changed files by path. A nil one has been deleted.
func (m *manifests) update(changed map[string]*manifest.File) {
	for path, file := range changed {
		delete(m.broken, path)
		switch {
		case file == nil:
			delete(m.good, path)
		case len(file.Errors) > 0:
			m.broken[path] = file.Errors
		default:
			m.good[path] = file
		}
	}
	m.set, m.errs = manifest.Merge(inOrder(m.good), m.namespace, m.set)
	for _, errs := range m.broken {
		m.errs = append(m.errs, errs...)
	}
}

func (m *manifests) parse(changes map[string]content) map[string]*manifest.File {
	files := map[string]*manifest.File{}
	for path, c := range changes {
		switch {
		case !c.exists:
			files[path] = nil
		case c.err != nil:
			files[path] = manifest.Unreadable(path, c.err)
		default:
			files[path] = manifest.Parse(path, c.data, m.namespace)
		}
	}
	return files
}

func inOrder(files map[string]*manifest.File) []*manifest.File {
	var ordered []*manifest.File
	for _, path := range slices.Sorted(maps.Keys(files)) {
		ordered = append(ordered, files[path])
	}
	return ordered
}
