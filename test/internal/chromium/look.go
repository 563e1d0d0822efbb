//go:build e2e

package chromium

import (
	"os"
	"path/filepath"

	"github.com/chromedp/cdproto/cdp"
	"github.com/chromedp/cdproto/emulation"
	"github.com/chromedp/cdproto/page"
	"github.com/chromedp/chromedp"

	"github.com/sealgate/sealgate/test/internal/checkout"
)

// screen is a viewport and a colour scheme.
type screen struct {
	device, scheme string
	width, height  int64
}

func (s screen) String() string { return s.device + "-" + s.scheme }

// The phone is the narrowest that WCAG asks a page to fit.
var (
	phoneLight   = screen{"phone", "light", 320, 640}
	phoneDark    = screen{"phone", "dark", 320, 640}
	desktopDark  = screen{"desktop", "dark", 1200, 800}
	desktopLight = screen{"desktop", "light", 1200, 800}

	screens = []screen{phoneLight, phoneDark, desktopDark, desktopLight}
)

// Look checks that the page fits a phone. If SEALGATE_SCREENSHOTS is set, it also
// saves a picture of each screen in test/screenshots.
func (tab *Tab) Look(name string) {
	tab.t.Helper()
	if tab.showOn(phoneLight); tab.overflows() {
		tab.t.Errorf("%s is too wide for a %dpx screen", name, phoneLight.width)
	}
	tab.showOn(desktopLight)
	tab.savePictures(name)
}

func (tab *Tab) overflows() bool {
	tab.t.Helper()
	return Eval[int64](tab, "document.documentElement.scrollWidth") > tab.screen.width
}

// showOn changes only what differs, since resizing costs about as much as loading a page.
func (tab *Tab) showOn(s screen) {
	tab.t.Helper()
	if s.device != tab.screen.device {
		Run(tab, "resizing", chromedp.EmulateViewport(s.width, s.height))
	}
	if s.scheme != tab.screen.scheme {
		Call(tab, emulation.SetEmulatedMedia, emulation.SetEmulatedMediaParams{
			Features: []*emulation.MediaFeature{{Name: "prefers-color-scheme", Value: s.scheme}},
		})
	}
	tab.screen = s
	// A change of colour scheme starts transitions, which would be caught half-way.
	Eval[int](tab, `document.getAnimations().filter(a => a instanceof CSSTransition).map(a => a.finish()).length`)
}

func (tab *Tab) savePictures(name string) {
	tab.t.Helper()
	if os.Getenv("SEALGATE_SCREENSHOTS") == "" {
		return
	}
	dir := checkout.Path("test/screenshots")
	if err := os.MkdirAll(dir, 0o750); err != nil {
		tab.t.Fatal(err)
	}
	Call(tab, page.BringToFront, cdp.Empty{})
	for _, s := range screens {
		tab.showOn(s)
		image := Run(tab, "taking a screenshot", chromedp.FullScreenshot(100))
		if err := os.WriteFile(filepath.Join(dir, name+"-"+s.String()+".png"), image, 0o600); err != nil {
			tab.t.Fatal(err)
		}
	}
}
