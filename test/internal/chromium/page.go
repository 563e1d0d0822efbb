//go:build e2e

package chromium

import (
	"context"
	"errors"
	"strconv"

	"github.com/chromedp/cdproto/cdp"
	"github.com/chromedp/cdproto/network"
	"github.com/chromedp/cdproto/page"
	"github.com/chromedp/chromedp"

	"github.com/sealgate/sealgate/test/internal/wait"
)

// Open navigates, and returns the status of the page where the redirects end.
func (tab *Tab) Open(url string) int {
	tab.t.Helper()
	return status(Run(tab, "opening "+url, chromedp.NavigateResponse(url)))
}

// Follow clicks a link or a submit button, and returns the status of the page that loads.
func (tab *Tab) Follow(selector string) int {
	tab.t.Helper()
	Call(tab, page.BringToFront, cdp.Empty{})
	return status(Run(tab, "following "+selector, func(ctx context.Context, _ *chromedp.Target) (*network.Response, error) {
		return chromedp.RunResponse(ctx, chromedp.Click(chromedp.CSS(selector)))
	}))
}

// status is 0 when only the fragment changed, which needs no request.
func status(response *network.Response) int {
	if response == nil {
		return 0
	}
	return int(response.Status)
}

// Click clicks something that loads no page.
func (tab *Tab) Click(selector string) {
	tab.t.Helper()
	Call(tab, page.BringToFront, cdp.Empty{})
	Run(tab, "clicking "+selector, chromedp.Click(chromedp.CSS(selector)))
}

// Type types at the end of a field.
func (tab *Tab) Type(selector, text string) {
	tab.t.Helper()
	Call(tab, page.BringToFront, cdp.Empty{})
	Run(tab, "typing into "+selector, chromedp.SendKeys(chromedp.CSS(selector), text))
}

// Fill waits for a field and replaces its text, which is quicker than typing.
func (tab *Tab) Fill(selector, text string) {
	tab.t.Helper()
	tab.Await(selector)
	Eval[string](tab, "document.querySelector("+strconv.Quote(selector)+").value = "+strconv.Quote(text))
}

// Has reports whether the page has such an element now.
func (tab *Tab) Has(selector string) bool {
	tab.t.Helper()
	return Eval[bool](tab, "document.querySelector("+strconv.Quote(selector)+") !== null")
}

// Await waits for an element, through any number of page loads.
func (tab *Tab) Await(selector string) {
	tab.t.Helper()
	wait.Until(tab.t, "the page has "+selector, func() error {
		ctx, cancel := context.WithTimeout(tab.ctx, patience)
		defer cancel()
		// This fails while one page gives way to the next.
		found, err := chromedp.Run(ctx, chromedp.Evaluate[bool](
			`document.readyState === "complete" && document.querySelector(`+strconv.Quote(selector)+") !== null"))
		if err == nil && !found {
			return errors.New("it has none")
		}
		return err
	})
}

// Text is the visible text of an element that the page has now.
func (tab *Tab) Text(selector string) string {
	tab.t.Helper()
	return Eval[string](tab, "document.querySelector("+strconv.Quote(selector)+").innerText")
}

// URL is what the address bar shows, fragment included.
func (tab *Tab) URL() string {
	tab.t.Helper()
	return Eval[string](tab, "location.href")
}
