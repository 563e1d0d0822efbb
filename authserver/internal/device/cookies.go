package device

import (
	"net/http"
	"strconv"
	"strings"
)

// Cookies is the device cookies of one request.
//
// Each key has a cookie of its own, named for its generation, and the newest
// counts. Under one name, a slow reply could put a retired key back in place of
// the current one, and the browser would look like a copy of itself.
type Cookies struct {
	// Key is zero if the newest cookie is damaged, or there is none.
	Key    Key
	prefix string
	names  []string
}

// ReadCookies picks out the cookies named base-GENERATION.
func ReadCookies(base string, all []*http.Cookie) Cookies {
	held := Cookies{prefix: base + "-"}
	var newest uint64
	for _, cookie := range all {
		suffix, ours := strings.CutPrefix(cookie.Name, held.prefix)
		generation, err := strconv.ParseUint(suffix, 10, 32)
		// Padded with zeros, a planted name could be any length, and Outdated sends it back.
		if !ours || err != nil || suffix != strconv.FormatUint(generation, 10) {
			continue
		}
		if held.names = append(held.names, cookie.Name); generation > newest {
			newest, held.Key = generation, ParseKey(cookie.Value)
		}
	}
	return held
}

// Name is the name of a key's cookie.
func (c Cookies) Name(key Key) string {
	return c.prefix + strconv.FormatUint(uint64(key.Generation), 10)
}

// Outdated names the cookies to remove from a browser that is to hold key.
func (c Cookies) Outdated(key Key) (names []string) {
	// Bounded, so that the reply fits a proxy's buffer whatever was planted.
	for _, name := range c.names[:min(len(c.names), 8)] {
		if name != c.Name(key) {
			names = append(names, name)
		}
	}
	return names
}
