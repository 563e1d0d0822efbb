//go:build e2e

package browser

import (
	"crypto/rand"
	"net/http"
	"net/url"
)

// maxRedirects is Chromium's limit.
const maxRedirects = 20

// Navigation is what typing the URL into the address bar sends.
func Navigation(target string) Request {
	return Request{URL: target, Header: http.Header{
		"Accept":         {"text/html,application/xhtml+xml,*/*;q=0.8"},
		"Sec-Fetch-Mode": {"navigate"},
		"Sec-Fetch-Dest": {"document"},
	}}
}

// Fetch is what a script's fetch() sends.
func Fetch(target string) Request {
	return Request{URL: target, Header: http.Header{
		"Accept":         {"*/*"},
		"Sec-Fetch-Mode": {"cors"},
		"Sec-Fetch-Dest": {"empty"},
	}}
}

// Form is what a page sends when it posts a form to its own origin.
func (b *Browser) Form(target string, fields url.Values) Request {
	b.t.Helper()
	page := b.parse(target)
	request := Navigation(target)
	request.Method, request.Body = http.MethodPost, fields.Encode()
	request.Header.Set("Content-Type", "application/x-www-form-urlencoded")
	request.Header.Set("Origin", page.Scheme+"://"+page.Host)
	request.Header.Set("Sec-Fetch-Site", "same-origin")
	return request
}

// Open navigates to the URL.
func (b *Browser) Open(target string) *Page {
	b.t.Helper()
	return b.Follow(Navigation(target))
}

// Submit posts a form and follows where it leads.
func (b *Browser) Submit(target string, fields url.Values) *Page {
	b.t.Helper()
	return b.Follow(b.Form(target, fields))
}

// Follow sends the request, then follows redirects and pages that refresh at once.
func (b *Browser) Follow(r Request) *Page {
	b.t.Helper()
	return b.FollowUntil(r, func(string) bool { return false })
}

// FollowUntil is Follow, but returns the page that leads to a URL for which stop is true.
func (b *Browser) FollowUntil(r Request, stop func(next string) bool) *Page {
	b.t.Helper()
	r.tag = rand.Text()
	var earlier []*Page
	for {
		page := b.Do(r)
		page.Earlier = earlier
		next := page.Next()
		if next == "" || stop(next) {
			return page
		}
		if earlier = append(earlier, page); len(earlier) > maxRedirects {
			b.t.Fatalf("too many redirects: %v", page)
		}
		r.URL = next
		if page.Status != http.StatusTemporaryRedirect && page.Status != http.StatusPermanentRedirect {
			r.Method, r.Body, r.Header = http.MethodGet, "", r.Header.Clone()
			r.Header.Del("Content-Type")
			r.Header.Del("Origin")
		}
	}
}
