package files

import (
	"bytes"
	"io/fs"
	"os"
	"path/filepath"
	"strings"
	"time"

	"github.com/sealgate/sealgate/internal/manifest"
)

// The folder is polled because change notices miss swapped symbolic links and network file systems.
const (
	pollInterval = 250 * time.Millisecond
	// settlePolls is how long a change must stand before it is used, so that a half-written file is not.
	settlePolls = 2
	// slowPolls is the wait for an emptied file, which is usually "generator > file"
	// at work, and the longest that one restless file holds up the others. Files are
	// also read again this often, for edits that leave their size and time alone.
	slowPolls = 20
)

// content is a file's bytes, or why they could not be read. The zero value is a file that is not there.
type content struct {
	exists bool
	data   []byte
	err    error
}

func (c content) equal(other content) bool {
	return c.exists == other.exists && bytes.Equal(c.data, other.data) && (c.err == nil) == (other.err == nil) &&
		(c.err == nil || c.err.Error() == other.err.Error())
}

type watched struct {
	info fs.FileInfo
	// latest is what the last poll saw, and settled is what was last handed out.
	latest, settled content
	// quiet counts the polls since latest changed.
	quiet int
}

func (f *watched) see(c content) {
	if f.quiet++; !c.equal(f.latest) {
		f.latest, f.quiet = c, 0
	}
}

func (f *watched) stable() bool {
	if f.latest.exists && f.latest.err == nil && len(f.latest.data) == 0 && len(f.settled.data) > 0 {
		return f.quiet >= slowPolls
	}
	return f.quiet >= settlePolls
}

// watcher finds changes to a folder's manifests.
type watcher struct {
	dir   string
	files map[string]*watched
	polls int
}

// newWatcher also returns the files as they are now.
func newWatcher(dir string) (*watcher, map[string]content) {
	w := &watcher{dir: dir, files: map[string]*watched{}}
	w.scan()
	all := map[string]content{}
	for path, f := range w.files {
		f.settled, all[path] = f.latest, f.latest
	}
	return w, all
}

// poll returns the changes that have settled. Changes made together are returned together.
func (w *watcher) poll() map[string]content {
	w.scan()
	changes := map[string]content{}
	var waiting, overdue bool
	for path, f := range w.files {
		switch {
		case f.latest.equal(f.settled):
			if !f.latest.exists {
				delete(w.files, path)
			}
		case f.stable():
			changes[path] = f.latest
			overdue = overdue || f.quiet >= slowPolls
		default:
			waiting = true
		}
	}
	if waiting && !overdue {
		return nil
	}
	for path, c := range changes {
		w.files[path].settled = c
	}
	return changes
}

func (w *watcher) scan() {
	w.polls++
	listed := map[string]bool{}
	var unlisted []string
	for _, entry := range manifest.List(w.dir) {
		listed[entry.Path] = true
		if entry.Err != nil {
			unlisted = append(unlisted, entry.Path)
		}
		f := w.files[entry.Path]
		if f == nil {
			f = &watched{}
			w.files[entry.Path] = f
		}
		if f.quiet >= settlePolls && w.polls%slowPolls != 0 && sameVersion(f.info, entry.Info) {
			f.quiet++
			continue
		}
		data, err := entry.Content()
		f.info = entry.Info
		f.see(content{exists: true, data: data, err: err})
	}
	for path, f := range w.files {
		if listed[path] {
			continue
		}
		// A file in a folder that cannot be listed has not been deleted.
		f.info = nil
		if w.below(path, unlisted) {
			f.see(f.settled)
		} else {
			f.see(content{})
		}
	}
}

func (w *watcher) below(path string, folders []string) bool {
	for _, folder := range folders {
		if folder == w.dir || strings.HasPrefix(path, folder+string(filepath.Separator)) {
			return true
		}
	}
	return false
}

func sameVersion(a, b fs.FileInfo) bool {
	return a != nil && b != nil && os.SameFile(a, b) &&
		a.Size() == b.Size() && a.Mode() == b.Mode() && a.ModTime().Equal(b.ModTime())
}
