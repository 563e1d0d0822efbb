package pages

import (
	"html"
	"html/template"
	"strings"
)

// html/template rewrites a URL's quotes and brackets as %-escapes, which would
// change a signed URL. These functions write the whole attribute instead. That
// is safe because the value is escaped for HTML and its start rules out every
// scheme that runs script. For any other URL they write no attribute.

func exactHref(url string) template.HTMLAttr {
	if !isWebURL(url) {
		return ""
	}
	return template.HTMLAttr(`href="` + html.EscapeString(url) + `"`) //nolint:gosec // see above
}

// refreshTo leaves the URL unquoted: a browser then reads to the end of the
// value, where a quoted one would end at its own first quote.
func refreshTo(url string) template.HTMLAttr {
	if !isWebURL(url) {
		return ""
	}
	return template.HTMLAttr(`content="0;url=` + html.EscapeString(url) + `"`) //nolint:gosec // see above
}

func isWebURL(url string) bool {
	scheme, _, found := strings.Cut(url, "://")
	return strings.HasPrefix(url, "/") || found && (strings.EqualFold(scheme, "https") || strings.EqualFold(scheme, "http"))
}
