//go:build e2e

package chromium

import (
	"context"
	"errors"
	"os"
	"path/filepath"
	"runtime"
	"slices"
	"strconv"
	"strings"
	"sync"
	"testing"
	"time"

	"github.com/chromedp/cdproto/cdp"
	"github.com/chromedp/cdproto/emulation"
	"github.com/chromedp/cdproto/log"
	"github.com/chromedp/cdproto/network"
	"github.com/chromedp/cdproto/page"
	cdpruntime "github.com/chromedp/cdproto/runtime"
	"github.com/chromedp/cdproto/storage"
	"github.com/chromedp/chromedp"

	"github.com/sealgate/sealgate/test/internal/wait"
)

// patience bounds each step. It is reached only when something is broken.
const patience = 90 * time.Second

// Tab is one tab of a browser. Selectors are CSS.
type Tab struct {
	t   testing.TB
	ctx context.Context

	mu       sync.Mutex
	visited  []string
	problems []string
}

func attach(ctx context.Context, t testing.TB) *Tab {
	t.Helper()
	tab := &Tab{t: t, ctx: ctx}
	if err := chromedp.Do(ctx); err != nil {
		t.Fatalf("starting Chromium: %v", err)
	}
	if err := chromedp.Listen(ctx, tab.record); err != nil {
		t.Fatal(err)
	}
	t.Cleanup(func() {
		if t.Failed() {
			tab.describe()
		}
	})
	return tab
}

func (tab *Tab) record(event any) {
	tab.mu.Lock()
	defer tab.mu.Unlock()
	switch event := event.(type) {
	case *network.EventRequestWillBeSent:
		if event.Type == network.ResourceTypeDocument {
			tab.visited = append(tab.visited, event.Request.URL)
		}
	case *log.EventEntryAdded:
		if event.Entry.Level == "error" && event.Entry.Source != "network" {
			tab.problems = append(tab.problems, event.Entry.Text)
		}
	case *cdpruntime.EventExceptionThrown:
		tab.problems = append(tab.problems, event.ExceptionDetails.Text+" at "+event.ExceptionDetails.URL)
	}
}

func (tab *Tab) describe() {
	ctx, cancel := context.WithTimeout(tab.ctx, 10*time.Second)
	defer cancel()
	shown, err := chromedp.Run(ctx, chromedp.Evaluate[string](`location.href + "\n" + document.body.innerText.slice(0, 1000)`))
	if err != nil {
		shown = err.Error()
	}
	visited := tab.Visited()
	tab.t.Logf("Chromium shows %s\nlast visited:\n%s\nproblems: %q",
		shown, strings.Join(visited[max(0, len(visited)-20):], "\n"), tab.Problems())
}

// Run runs any chromedp action in the tab.
func Run[T any](tab *Tab, what string, action chromedp.Action[T]) T {
	tab.t.Helper()
	ctx, cancel := context.WithTimeout(tab.ctx, patience)
	defer cancel()
	result, err := chromedp.Run(ctx, action)
	if err != nil {
		tab.t.Fatalf("Chromium: %s: %v", what, err)
	}
	return result
}

// Call sends any DevTools command to the tab.
func Call[P, R any](tab *Tab, command cdp.Command[P, R], params P) R {
	tab.t.Helper()
	return Run(tab, command.Method, func(ctx context.Context, _ *chromedp.Target) (R, error) {
		return chromedp.Call(ctx, command, params)
	})
}

// Eval returns the value of a JavaScript expression, awaiting it if it is a promise.
func Eval[T any](tab *Tab, expression string) T {
	tab.t.Helper()
	return Run(tab, expression, chromedp.Evaluate[T](expression, chromedp.EvalAwaitPromise))
}

// NewTab opens another tab of the same browser.
func (tab *Tab) NewTab() *Tab {
	tab.t.Helper()
	ctx, closeTab := chromedp.NewContext(tab.ctx)
	tab.t.Cleanup(closeTab)
	return attach(ctx, tab.t)
}

// NewProfile opens a tab that shares no cookie with this one, and costs less than a browser.
func (tab *Tab) NewProfile() *Tab {
	tab.t.Helper()
	ctx, closeProfile := chromedp.NewContext(tab.ctx, chromedp.WithNewBrowserContext())
	tab.t.Cleanup(closeProfile)
	return attach(ctx, tab.t)
}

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

// Visited lists every document that the tab has asked for, redirects included.
func (tab *Tab) Visited() []string {
	tab.mu.Lock()
	defer tab.mu.Unlock()
	return slices.Clone(tab.visited)
}

// Problems lists script errors and content security policy violations so far.
func (tab *Tab) Problems() []string {
	tab.mu.Lock()
	defer tab.mu.Unlock()
	return slices.Clone(tab.problems)
}

// Cookies lists the browser's cookies for all hosts.
func (tab *Tab) Cookies() []*network.Cookie {
	tab.t.Helper()
	return Call(tab, storage.GetCookies, storage.GetCookiesParams{}).Cookies
}

// HasCookie reports whether the browser holds a host-only cookie.
func (tab *Tab) HasCookie(host, name string) bool {
	tab.t.Helper()
	return slices.ContainsFunc(tab.Cookies(), func(c *network.Cookie) bool { return c.Domain == host && c.Name == name })
}

// DisableScript stops the scripts of pages loaded from now on. Eval still works.
func (tab *Tab) DisableScript() {
	tab.t.Helper()
	Call(tab, emulation.SetScriptExecutionDisabled, emulation.SetScriptExecutionDisabledParams{Value: true})
}

// SetColorScheme sets prefers-color-scheme to "light" or "dark".
func (tab *Tab) SetColorScheme(scheme string) {
	tab.t.Helper()
	Call(tab, emulation.SetEmulatedMedia, emulation.SetEmulatedMediaParams{
		Features: []*emulation.MediaFeature{{Name: "prefers-color-scheme", Value: scheme}},
	})
}

// Resize sets the size of the viewport.
func (tab *Tab) Resize(width, height int64) {
	tab.t.Helper()
	Run(tab, "resizing", chromedp.EmulateViewport(width, height))
}

// Screenshot saves the whole page as test/screenshots/NAME.png.
func (tab *Tab) Screenshot(name string) {
	tab.t.Helper()
	Call(tab, page.BringToFront, cdp.Empty{})
	// A change of colour scheme starts transitions, which would be caught half-way.
	Eval[int](tab, `document.getAnimations().filter(a => a instanceof CSSTransition).map(a => a.finish()).length`)
	image := Run(tab, "taking a screenshot", chromedp.FullScreenshot(100))
	_, source, _, _ := runtime.Caller(0)
	dir := filepath.Join(filepath.Dir(source), "..", "..", "screenshots")
	if err := os.MkdirAll(dir, 0o750); err != nil {
		tab.t.Fatal(err)
	}
	if err := os.WriteFile(filepath.Join(dir, name+".png"), image, 0o600); err != nil {
		tab.t.Fatal(err)
	}
}
