package weburl

import "strings"

// IsNavigation tells a page load, which can follow a redirect to the portal,
// from a script's request, which cannot. It takes the values of Sec-Fetch-Mode
// and Accept. Browsers omit the first over plain HTTP and on WebSockets.
func IsNavigation(fetchMode, accept string) bool {
	if fetchMode != "" {
		return fetchMode == "navigate"
	}
	return strings.Contains(accept, "text/html")
}
