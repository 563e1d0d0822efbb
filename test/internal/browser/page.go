//go:build e2e

package browser

import (
	"fmt"
	"html"
	"net/http"
	"net/url"
	"regexp"
	"slices"
	"strings"
)

var (
	metaRefresh = regexp.MustCompile(`<meta http-equiv="refresh" content="0; ?url=([^"]+)"`)
	markup      = regexp.MustCompile(`<[^>]*>`)
	link        = regexp.MustCompile(`<a [^>]*href="([^"]*)"`)
)

// Page is a response.
type Page struct {
	URL    string
	Status int
	Header http.Header
	Body   string
	// Tag finds the request, and those that led to it, among what the app received.
	Tag string
	// Earlier holds the redirects that led here.
	Earlier []*Page
}

// Next is where the page sends the browser, or "".
func (p *Page) Next() string {
	var next string
	if p.Status/100 == 3 {
		next = p.Header.Get("Location")
	} else if match := metaRefresh.FindStringSubmatch(p.Body); match != nil {
		next = html.UnescapeString(match[1])
	}
	if base, err := url.Parse(p.URL); err == nil && next != "" {
		if resolved, err := base.Parse(next); err == nil {
			return resolved.String()
		}
	}
	return next
}

// Trail is the page with the redirects before it.
func (p *Page) Trail() []*Page { return append(slices.Clone(p.Earlier), p) }

// SetCookie is the last cookie of that name set on the way here, or nil.
func (p *Page) SetCookie(name string) (last *http.Cookie) {
	for _, page := range p.Trail() {
		for _, line := range page.Header.Values("Set-Cookie") {
			if cookie, err := http.ParseSetCookie(line); err == nil && cookie.Name == name && cookie.Value != "" {
				last = cookie
			}
		}
	}
	return last
}

// Text is the body without its markup.
func (p *Page) Text() string {
	return strings.Join(strings.Fields(html.UnescapeString(markup.ReplaceAllString(p.Body, " "))), " ")
}

// Links lists the targets of the page's links.
func (p *Page) Links() (targets []string) {
	for _, match := range link.FindAllStringSubmatch(p.Body, -1) {
		targets = append(targets, html.UnescapeString(match[1]))
	}
	return targets
}

func (p *Page) String() string {
	var text strings.Builder
	for _, page := range p.Trail() {
		fmt.Fprintf(&text, "\n  %d %.200s", page.Status, page.URL)
	}
	return fmt.Sprintf("%s\n  %.300s", &text, p.Text())
}
