//go:build e2e

package chromium

import (
	"fmt"
	"os"
	"path/filepath"
	"sync"

	"github.com/chromedp/cdproto/cdp"
	"github.com/chromedp/cdproto/page"
	"github.com/chromedp/chromedp"

	"github.com/sealgate/sealgate/test/internal/checkout"
)

var axeSource = sync.OnceValues(func() ([]byte, error) {
	dir, err := checkout.Tool("axe-core")
	if err != nil {
		return nil, err
	}
	return os.ReadFile(filepath.Join(dir, "node_modules", "axe-core", "axe.min.js"))
})

// The options of axe.run. Its default rules include the best practices, but not
// WCAG 2.2's on the size of targets.
const (
	everyRule   = `rules: {"target-size": {enabled: true}}`
	colourRules = `runOnly: ["color-contrast", "link-in-text-block"]`
)

// A scheme changes only colours, so one full run at each width is enough.
var rulesOn = map[screen]string{phoneLight: everyRule, phoneDark: colourRules, desktopDark: everyRule, desktopLight: colourRules}

// runAxe takes the rules. Preloading would fetch what a page's policy forbids.
const runAxe = `axe.run({%s, resultTypes: ["violations"], preload: false}).then(results =>
	results.violations.flatMap(rule => rule.nodes.map(node => rule.id + ": " + node.html + "\n" + node.failureSummary)))`

// Audit fails the test for each of the page's Violations, and saves pictures as Look does.
func (tab *Tab) Audit(name string) {
	tab.t.Helper()
	for _, violation := range tab.Violations() {
		tab.t.Errorf("%s, %s", name, violation)
	}
	tab.savePictures(name)
}

// Violations lists what axe-core finds at phone and desktop width, light and dark,
// and where the page scrolls sideways.
func (tab *Tab) Violations() (found []string) {
	tab.t.Helper()
	source, err := axeSource()
	if err != nil {
		tab.t.Fatalf("%v; it needs Node.js and npm, which hack/setup.sh installs", err)
	}
	// axe-core waits on timers, which run slowly in a tab at the back.
	Call(tab, page.BringToFront, cdp.Empty{})
	if !Eval[bool](tab, `"axe" in window`) {
		Run(tab, "loading axe-core", chromedp.Evaluate[bool](string(source)+"\n;true"))
	}
	for _, s := range screens {
		if tab.showOn(s); tab.overflows() {
			found = append(found, s.String()+": too wide")
		}
		for _, violation := range Eval[[]string](tab, fmt.Sprintf(runAxe, rulesOn[s])) {
			found = append(found, s.String()+": "+violation)
		}
	}
	return found
}
