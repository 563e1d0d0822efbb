package wiring

import (
	"fmt"
	"path/filepath"
	"strings"
	"unicode"
	"unicode/utf8"
)

// File is an absolute path on the proxy's machine. It may hold spaces, so it
// must be written in double quotes. The zero value is no file.
type File struct{ path string }

// ParseFile reads a path. A relative one is taken from the working directory,
// because a proxy would take it from a folder of its own.
func ParseFile(text string) (File, error) {
	path, err := filepath.Abs(text)
	if err != nil {
		return File{}, err
	}
	path = filepath.ToSlash(path)
	unsafe := func(r rune) bool { return !unicode.IsPrint(r) || strings.ContainsRune("\"'`;${}\\", r) }
	if text == "" || !utf8.ValidString(path) || strings.ContainsFunc(path, unsafe) {
		return File{}, fmt.Errorf("%q is not a file's path without quotes, control characters or any of ; $ { } \\; rename the file or link to it", text)
	}
	return File{path}, nil
}

// Given reports whether there is a file.
func (f File) Given() bool { return f != File{} }

func (f File) String() string { return f.path }
