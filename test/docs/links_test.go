package docs_test

import (
	"fmt"
	"net/url"
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"testing"
)

var (
	codeSpan = regexp.MustCompile("`[^`]*`")
	// link matches [text](target), [name]: target, and the attributes of HTML.
	link        = regexp.MustCompile(`(?:\]\(|^\[[^\]^]+\]: +|\b(?:src|srcset|href)=")([^\s)"]+)`)
	heading     = regexp.MustCompile(`^#{1,6} +(.*)`)
	notInAnchor = regexp.MustCompile(`\]\([^)]*\)|[^-\pL\pN_ ]`)
)

// anchors are the names that GitHub gives the headings.
func (p page) anchors() (names []string) {
	seen := map[string]int{}
	for _, line := range p.prose {
		if title := heading.FindStringSubmatch(line); title != nil {
			name := strings.ReplaceAll(notInAnchor.ReplaceAllString(strings.ToLower(strings.TrimSpace(title[1])), ""), " ", "-")
			if seen[name]++; seen[name] > 1 {
				name = fmt.Sprintf("%s-%d", name, seen[name]-1)
			}
			names = append(names, name)
		}
	}
	return names
}

// brokenLinks takes p for the file name.
func brokenLinks(t *testing.T, name string, p page) (problems []string) {
	for i, line := range p.prose {
		for _, match := range link.FindAllStringSubmatch(codeSpan.ReplaceAllString(line, ""), -1) {
			if problem := follow(t, name, p, match[1]); problem != "" {
				problems = append(problems, fmt.Sprintf("%s:%d: %s: %s", name, i+1, match[1], problem))
			}
		}
	}
	return problems
}

func follow(t *testing.T, name string, p page, written string) (problem string) {
	target, err := url.Parse(written)
	if err != nil {
		return err.Error()
	}
	if target.IsAbs() {
		return ""
	}
	if target.Path != "" {
		name = filepath.Join(filepath.Dir(name), target.Path)
		if _, err := os.Stat(filepath.Join(root, name)); err != nil || !filepath.IsLocal(name) {
			return "the repository has no such file"
		}
		if target.Fragment == "" || filepath.Ext(name) != ".md" {
			return ""
		}
		p = parsePage(readFile(t, name))
	}
	if !slices.Contains(p.anchors(), target.Fragment) {
		return "no such heading; the page has " + strings.Join(p.anchors(), ", ")
	}
	return ""
}

func TestLinksResolve(t *testing.T) {
	for _, name := range pageNames(t) {
		for _, problem := range brokenLinks(t, name, parsePage(readFile(t, name))) {
			t.Error(problem)
		}
	}
}

func TestABrokenLinkIsCaught(t *testing.T) {
	for text, want := range map[string]int{
		"# The `a.b` key\n# The a.b key\n[a](#the-ab-key) [b](#the-ab-key-1) [c](reference.md#realm) [d](../config) `[e](f)`": 0,
		"[a](gone.md) ![b](images/gone.png) <img src=\"gone.png\">\n[c]: gone.md":                                             4,
		"[a](reference.md#Realm) [b](#comment)\n```sh\n# comment\n```":                                                        2,
	} {
		if got := brokenLinks(t, "docs/new.md", parsePage(text)); len(got) != want {
			t.Errorf("%s\ngot %q, want %d", text, got, want)
		}
	}
}
