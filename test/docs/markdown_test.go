// Package docs_test holds the Markdown files and the samples to the product. It needs only Go.
package docs_test

import (
	"os"
	"path/filepath"
	"regexp"
	"strings"
	"testing"
)

const root = "../.."

// page is a Markdown file.
type page struct {
	// prose has a line for each of the file's, blank where that is in a block.
	prose  []string
	blocks []block
}

// block is fenced text.
type block struct {
	// line is that of the opening fence, and label is what follows the language there.
	line            int
	language, label string
	text            string
}

// pageNames gives paths from the root.
func pageNames(t *testing.T) (names []string) {
	for _, pattern := range []string{"*.md", "docs/*.md"} {
		paths, _ := filepath.Glob(filepath.Join(root, pattern))
		if len(paths) == 0 {
			t.Fatalf("no file matches %s", pattern)
		}
		for _, path := range paths {
			names = append(names, strings.TrimPrefix(path, root+"/"))
		}
	}
	return names
}

func readFile(t *testing.T, name string) string {
	t.Helper()
	data, err := os.ReadFile(filepath.Join(root, name))
	if err != nil {
		t.Fatal(err)
	}
	return string(data)
}

var fence = regexp.MustCompile("^( *)(```+|~~~+) *([^ `]*) *([^`]*)$")

func parsePage(text string) (p page) {
	var indent, closing string
	for i, line := range strings.Split(text, "\n") {
		p.prose = append(p.prose, "")
		switch opening := fence.FindStringSubmatch(line); {
		case closing != "" && strings.TrimSpace(line) == closing:
			closing = ""
		case closing != "":
			p.blocks[len(p.blocks)-1].text += strings.TrimPrefix(line, indent) + "\n"
		case opening != nil:
			indent, closing = opening[1], opening[2]
			p.blocks = append(p.blocks, block{line: i + 1, language: strings.ToLower(opening[3]), label: strings.TrimSpace(opening[4])})
		default:
			p.prose[i] = line
		}
	}
	return p
}
