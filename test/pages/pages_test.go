//go:build e2e

// Package pages_test audits Sealgate's own pages in a real browser. They come from
// the gallery, whose own test fails if it leaves a template out.
package pages_test

import (
	"errors"
	"fmt"
	"net/http"
	"os/exec"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"testing"

	"github.com/sealgate/sealgate/test/internal/checkout"
	"github.com/sealgate/sealgate/test/internal/chromium"
	"github.com/sealgate/sealgate/test/internal/process"
)

// startGallery runs it as a program, since only authserver may import the pages.
func startGallery(t *testing.T) (url string) {
	t.Helper()
	program := filepath.Join(t.TempDir(), "gallery")
	if output, err := exec.Command("go", "build", "-o", program, checkout.Path("authserver/internal/pages/gallery")).CombinedOutput(); err != nil {
		t.Fatalf("building the gallery: %v\n%s", err, output)
	}
	gallery := process.Start(t, "the gallery", exec.Command(program))
	gallery.Await(t, "it prints its URL", func() error {
		if url = regexp.MustCompile(`http://\S+/`).FindString(gallery.Output()); url == "" {
			return errors.New("it has not")
		}
		return nil
	})
	return url
}

type sample struct {
	Name  string `json:"name"`
	URL   string `json:"url"`
	Click string `json:"click"`
	Shows string `json:"shows"`
}

// replacePage loads a page into the same window, where axe-core stays compiled; a
// navigation for each is much slower. The page's script runs as a module of
// its own, so that its names do not collide with those of the last.
const replacePage = `async (url, name) => {
	const reply = await fetch(url), html = await reply.text();
	document.open();
	const loaded = new Promise(resolve => addEventListener("load", resolve));
	document.write(html.replace('.js" defer', '.js?' + name + '" type="module"'));
	document.close();
	await loaded;
	return reply.status;
}`

func TestEveryPageIsAccessible(t *testing.T) {
	gallery, tab := startGallery(t), chromium.Start(t, chromium.Options{}).Strict()
	tab.Open(gallery)
	samples := chromium.Eval[[]sample](tab, `[...document.links].map(a => ({name: a.text, url: a.href, ...a.dataset}))`)
	if len(samples) == 0 {
		t.Fatal("the gallery lists nothing")
	}
	// The window takes its content security policy from this first page.
	tab.Open(samples[0].URL)
	for _, s := range samples {
		if status := chromium.Eval[int](tab, fmt.Sprintf("(%s)(%q, %q)", replacePage, s.URL, s.Name)); status != http.StatusOK {
			t.Fatalf("%s gave %d", s.Name, status)
		}
		if s.Click != "" {
			chromium.Eval[int](tab, fmt.Sprintf(`[...document.querySelectorAll(%q)].map(element => element.click()).length`, s.Click))
			tab.Await(s.Shows)
		}
		tab.Audit("page-" + s.Name)
	}
	expectPlantedFaults(t, tab)
}

// expectPlantedFaults shows that the audit can fail, and that its screens differ.
func expectPlantedFaults(t *testing.T, tab *chromium.Tab) {
	t.Helper()
	chromium.Eval[bool](tab, `{
		const sheet = new CSSStyleSheet();
		sheet.replaceSync("@media (prefers-color-scheme: dark) and (max-width: 30rem) { h1 { color: #333; width: 21rem } }");
		document.adoptedStyleSheets = [sheet];
		document.querySelector(".brand img").removeAttribute("alt");
		true;
	}`)
	var found []string
	for _, violation := range tab.Violations() {
		where, _, _ := strings.Cut(violation, ": <")
		found = append(found, where)
	}
	want := []string{"phone-light: image-alt", "phone-dark: too wide", "phone-dark: color-contrast", "desktop-dark: image-alt"}
	if !slices.Equal(found, want) {
		t.Errorf("on a page with planted faults the audit found %q, want %q", found, want)
	}
}
