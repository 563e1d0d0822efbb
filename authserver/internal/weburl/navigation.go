package weburl

import "strings"

// IsNavigation tells a page load, which can follow a redirect to the portal,
// from a script's request, which cannot. It takes the values of Sec-Fetch-Mode,
// Accept and Upgrade. Browsers omit the first over plain HTTP and on WebSockets.
func IsNavigation(fetchMode, accept, upgrade string) bool {
	switch {
	case strings.EqualFold(upgrade, "websocket"):
		return false
	case fetchMode != "":
		return fetchMode == "navigate"
	}
	return strings.Contains(accept, "text/html")
}
