//go:build e2e

package chromium

import (
	"context"
	"slices"
	"strings"
	"sync"
	"testing"
	"time"

	"github.com/chromedp/cdproto/cdp"
	"github.com/chromedp/cdproto/emulation"
	"github.com/chromedp/cdproto/log"
	"github.com/chromedp/cdproto/network"
	cdpruntime "github.com/chromedp/cdproto/runtime"
	"github.com/chromedp/cdproto/storage"
	"github.com/chromedp/chromedp"
)

// patience bounds each step. It is reached only when something is broken.
const patience = 90 * time.Second

// Tab is one tab of a browser. Selectors are CSS.
type Tab struct {
	t   testing.TB
	ctx context.Context
	// screen is zero until one is emulated.
	screen screen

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
