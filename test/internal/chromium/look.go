//go:build e2e

package chromium

import "os"

// Look checks that the page fits the narrowest phone. If SEALGATE_SCREENSHOTS is
// set, it also saves pictures at two widths in both colour schemes.
func (tab *Tab) Look(name string) {
	tab.t.Helper()
	tab.Resize(320, 640)
	if width := Eval[int](tab, "document.documentElement.scrollWidth"); width > 320 {
		tab.t.Errorf("%s is %dpx wide on a 320px screen", name, width)
	}
	if os.Getenv("SEALGATE_SCREENSHOTS") != "" {
		for _, scheme := range []string{"dark", "light"} {
			tab.SetColorScheme(scheme)
			tab.Resize(360, 640)
			tab.Screenshot(name + "-phone-" + scheme)
			tab.Resize(1200, 800)
			tab.Screenshot(name + "-desktop-" + scheme)
		}
	}
	tab.Resize(1200, 800)
}
