package manifest

import (
	"cmp"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"
	"path/filepath"
	"slices"
	"strings"
)

// MaxFileSize is the most bytes that one file or stream may hold.
const MaxFileSize = 16 << 20

// Entry is a manifest file, or a path that could not be examined.
type Entry struct {
	Path string
	// Info describes the file that symbolic links lead to. It is nil if Err is set.
	Info fs.FileInfo
	Err  error
}

// ParsePaths parses files, the manifest files below folders, and stdin for "-".
// A file that several paths lead to counts once.
func ParsePaths(paths []string, stdin io.Reader, namespace string) []*File {
	var files []*File
	add := func(name string, data []byte, err error) {
		if err != nil {
			files = append(files, Unreadable(name, err))
		} else {
			files = append(files, Parse(name, data, namespace))
		}
	}
	seen := map[string]bool{}
	for _, path := range paths {
		if path == "-" && stdin != nil {
			data, err := readLimited(stdin)
			add("<stdin>", data, err)
			continue
		}
		for _, entry := range List(path) {
			absolute, _ := filepath.Abs(entry.Path)
			if seen[cmp.Or(absolute, entry.Path)] {
				continue
			}
			seen[cmp.Or(absolute, entry.Path)] = true
			data, err := entry.Content()
			add(entry.Path, data, err)
		}
	}
	return files
}

// List returns path if it is a file, or else the manifest files at any depth
// below it, in order of name. It follows symbolic links, and opens no file.
func List(path string) []Entry {
	info, err := os.Stat(path)
	switch {
	case err != nil:
		return []Entry{{Path: path, Err: withoutPath(err)}}
	case !info.IsDir():
		return []Entry{{Path: path, Info: info}}
	}
	return listFolder(path, []fs.FileInfo{info})
}

func listFolder(folder string, ancestors []fs.FileInfo) []Entry {
	children, err := os.ReadDir(folder)
	if err != nil {
		return []Entry{{Path: folder, Err: withoutPath(err)}}
	}
	var entries []Entry
	for _, child := range children {
		if skipped(child.Name()) || child.Type().IsRegular() && !isManifest(child.Name()) {
			continue
		}
		path := filepath.Join(folder, child.Name())
		info, err := os.Stat(path)
		switch {
		case err != nil:
			if child.IsDir() || isManifest(path) {
				entries = append(entries, Entry{Path: path, Err: withoutPath(err)})
			}
		case info.IsDir():
			if !slices.ContainsFunc(ancestors, func(a fs.FileInfo) bool { return os.SameFile(a, info) }) {
				entries = append(entries, listFolder(path, append(ancestors, info))...)
			}
		case info.Mode().IsRegular() && isManifest(path): // opening a pipe would block
			entries = append(entries, Entry{Path: path, Info: info})
		}
	}
	return entries
}

// skipped covers editors' leftovers, and the "..data" folders of a mounted
// ConfigMap, whose files are reached through the links beside them.
func skipped(name string) bool {
	return strings.ContainsAny(name[:1], ".#~") || strings.HasSuffix(name, "~") ||
		name == "lost+found" || name == "kustomization.yaml" || name == "kustomization.yml"
}

func isManifest(name string) bool {
	return slices.Contains([]string{".yaml", ".yml", ".json"}, strings.ToLower(filepath.Ext(name)))
}

// Content reads the file. Its errors do not repeat the path.
func (e Entry) Content() ([]byte, error) {
	if e.Err != nil {
		return nil, e.Err
	}
	file, err := os.Open(e.Path)
	if err != nil {
		return nil, withoutPath(err)
	}
	defer file.Close()
	return readLimited(file)
}

func readLimited(r io.Reader) ([]byte, error) {
	data, err := io.ReadAll(io.LimitReader(r, MaxFileSize+1))
	if err != nil {
		return nil, withoutPath(err)
	}
	if len(data) > MaxFileSize {
		return nil, fmt.Errorf("is larger than %d MiB; split it into several files", MaxFileSize>>20)
	}
	return data, nil
}

func withoutPath(err error) error {
	if pathErr, ok := errors.AsType[*fs.PathError](err); ok {
		return fmt.Errorf("cannot be read: %w", pathErr.Err)
	}
	return err
}
