package rules

import (
	"encoding/hex"
	"slices"
	"strings"

	"golang.org/x/text/unicode/norm"
)

// A path with more readings than this is refused, which bounds the work.
const (
	maxReadings     = 128
	maxReadingBytes = 128 << 10
)

// habits are what some proxy, server or framework does to a path before it routes.
var habits = []func(string) string{
	func(path string) string { return decode(path, isSeparator) },
	func(path string) string { return decode(path, func(c byte) bool { return !isSeparator(c) }) },
	func(path string) string { return strings.ReplaceAll(path, `\`, "/") },
	func(path string) string { return eachSegment(path, withoutParameters) },
	func(path string) string { return eachSegment(path, withoutPadding) },
	mergeSlashes,
	resolveDots,
	withoutAuthority,
	cutAtDecodedDelimiter,
	norm.NFC.String,
}

// readings returns every path that an app might take raw to mean: the result of
// any habits in any order, since a request passes through several programs.
func readings(raw string) (paths []string, ok bool) {
	// Browsers must escape these, so the escape is their plain spelling.
	first := decode(raw, func(c byte) bool { return c >= 0x80 || strings.IndexByte(" \"<>^`{|}", c) >= 0 })
	paths = []string{first}
	for i, size := 0, 0; i < len(paths); i++ {
		for _, habit := range habits {
			if path := habit(paths[i]); !slices.Contains(paths, path) {
				if size += len(path); len(paths) == maxReadings || size > maxReadingBytes {
					return nil, false
				}
				paths = append(paths, path)
			}
		}
	}
	return paths, true
}

// plain reports whether path has just one reading. Most do.
func plain(path string) bool {
	for i := 1; i < len(path); i++ {
		c, previous := path[i], path[i-1]
		if c == '%' || c == '\\' || c == ';' || c >= 0x80 || c == '/' && (previous == '/' || previous == '.') {
			return false
		}
	}
	return !strings.HasSuffix(path, ".")
}

// wellFormed refuses a path that no honest client sends.
func wellFormed(path string) bool {
	for i := range len(path) {
		if path[i] == '%' {
			if c, ok := escapeAt(path, i); !ok || c == 0 {
				return false
			}
		} else if path[i] <= ' ' || path[i] == 0x7f || path[i] == '#' || path[i] == '?' {
			return false
		}
	}
	return strings.HasPrefix(path, "/")
}

func escapeAt(path string, i int) (byte, bool) {
	var c [1]byte
	if path[i] != '%' || i+3 > len(path) {
		return 0, false
	}
	_, err := hex.Decode(c[:], []byte(path[i+1:i+3]))
	return c[0], err == nil
}

func isSeparator(c byte) bool { return c == '/' || c == '\\' }

// decode undoes the escapes of the chosen bytes, once.
func decode(path string, chosen func(byte) bool) string {
	decoded := make([]byte, 0, len(path))
	for i := 0; i < len(path); i++ {
		if c, ok := escapeAt(path, i); ok && chosen(c) {
			decoded = append(decoded, c)
			i += 2
		} else {
			decoded = append(decoded, path[i])
		}
	}
	return string(decoded)
}

func eachSegment(path string, change func(string) string) string {
	segments := strings.Split(path, "/")
	for i, segment := range segments {
		segments[i] = change(segment)
	}
	return strings.Join(segments, "/")
}

// withoutParameters is the servlet containers' habit.
func withoutParameters(segment string) string {
	name, _, _ := strings.Cut(segment, ";")
	return name
}

// withoutPadding is Windows's habit, and that of routers that trim segments.
func withoutPadding(segment string) string {
	trimmed := strings.TrimFunc(segment, func(r rune) bool { return r <= ' ' })
	if trimmed == "." || trimmed == ".." {
		return trimmed
	}
	return strings.TrimRight(trimmed, ". ")
}

func mergeSlashes(path string) string {
	for strings.Contains(path, "//") {
		path = strings.ReplaceAll(path, "//", "/")
	}
	return path
}

// resolveDots follows RFC 3986, in which an empty segment counts.
func resolveDots(path string) string {
	segments := strings.Split(path[1:], "/")
	var kept []string
	for i, segment := range segments {
		if segment != "." && segment != ".." {
			kept = append(kept, segment)
			continue
		}
		if segment == ".." {
			kept = kept[:max(len(kept)-1, 0)]
		}
		if i == len(segments)-1 {
			kept = append(kept, "")
		}
	}
	return "/" + strings.Join(kept, "/")
}

// withoutAuthority is what a URL parser makes of //host/path.
func withoutAuthority(path string) string {
	if !strings.HasPrefix(path, "//") {
		return path
	}
	_, rest, _ := strings.Cut(strings.TrimLeft(path, "/"), "/")
	return "/" + rest
}

// cutAtDecodedDelimiter is what happens when a decoded path is parsed again.
func cutAtDecodedDelimiter(path string) string {
	if end := strings.IndexAny(path, "?#\x00"); end >= 0 {
		return path[:end]
	}
	return path
}
