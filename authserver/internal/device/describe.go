package device

import "strings"

type marker struct{ text, name string }

// Each list is in order: Edge claims to be Chrome, which claims to be Safari.
var (
	browsers = []marker{
		{"Edg", "Edge"}, {"OPR/", "Opera"}, {"SamsungBrowser/", "Samsung Internet"}, {"Firefox/", "Firefox"}, {"FxiOS/", "Firefox"},
		{"Chrome/", "Chrome"}, {"CriOS/", "Chrome"}, {"Safari/", "Safari"},
	}
	systems = []marker{
		{"iPhone", "iPhone"}, {"iPad", "iPad"}, {"Android", "Android"}, {"CrOS", "ChromeOS"},
		{"Windows", "Windows"}, {"Macintosh", "macOS"}, {"Linux", "Linux"},
	}
)

// Describe names a browser from its User-Agent. It uses only fixed words, so a
// thief cannot write to the owner through the mail about a new device.
func Describe(userAgent string) string {
	name := first(browsers, userAgent)
	if name == "" {
		name = "A browser"
	}
	if system := first(systems, userAgent); system != "" {
		return name + " on " + system
	}
	return name
}

func first(markers []marker, userAgent string) string {
	for _, marker := range markers {
		if strings.Contains(userAgent, marker.text) {
			return marker.name
		}
	}
	return ""
}
