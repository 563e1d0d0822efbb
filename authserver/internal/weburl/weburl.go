// Package weburl reads the URLs that requests were made for and return to. It
// keeps their bytes, which net/url would normalise.
package weburl

import (
	"errors"
	"net/url"
	"strings"

	"github.com/sealgate/sealgate/internal/hostname"
	"github.com/sealgate/sealgate/internal/surface"
)

// MaxReturnLength limits a return URL once it is escaped, so that a reply that
// carries one fits nginx's 4 KB header buffer.
const MaxReturnLength = 3000

// URL is a place on a host.
type URL struct {
	Secure bool
	hostname.Authority
	// URI starts with a slash, and includes the query.
	URI string
}

// New returns a URL without its scheme's default port.
func New(secure bool, authority hostname.Authority, uri string) URL {
	if secure && authority.Port == 443 || !secure && authority.Port == 80 {
		authority.Port = 0
	}
	return URL{Secure: secure, Authority: authority, URI: uri}
}

func (u URL) String() string { return u.Origin() + u.URI }

// Origin is the scheme and the authority, with no final slash.
func (u URL) Origin() string {
	if u.Secure {
		return "https://" + u.Authority.String()
	}
	return "http://" + u.Authority.String()
}

// At returns another place on the same host.
func (u URL) At(uri string) URL {
	u.URI = uri
	return u
}

// Path is the URI without its query.
func (u URL) Path() string {
	path, _, _ := strings.Cut(u.URI, "?")
	return path
}

// Shortened drops the query of a URL that is too long to return to, and then its path.
func (u URL) Shortened() URL {
	for _, uri := range [...]string{u.URI, u.Path()} {
		if len(url.QueryEscape(u.At(uri).String())) <= MaxReturnLength {
			return u.At(uri)
		}
	}
	return u.At("/")
}

// SignInURL starts a sign-in that returns to u.
func (u URL) SignInURL() string {
	return u.At(surface.StartPath + "?" + surface.ReturnParam + "=" + url.QueryEscape(u.Shortened().String())).String()
}

// Split cuts an absolute URL at the first slash after its scheme. Whatever a
// client has smuggled into the authority stays there, to be refused.
func Split(absolute string) (authority, uri string, ok bool) {
	scheme, rest, _ := strings.Cut(absolute, "://")
	slash := strings.IndexByte(rest, '/')
	if slash < 0 || !strings.EqualFold(scheme, "https") && !strings.EqualFold(scheme, "http") {
		return "", "", false
	}
	return rest[:slash], rest[slash:], true
}

// ParseReturn reads a return URL: absolute, or a path on base's host. It takes
// base's scheme. The caller must still see that the host is protected.
func ParseReturn(raw string, base URL) (URL, error) {
	if strings.ContainsFunc(raw, func(r rune) bool { return r < ' ' || r == 0x7f }) {
		return URL{}, errors.New("it contains a control character")
	}
	raw = strings.ReplaceAll(raw, " ", "%20")
	if rest, isPath := strings.CutPrefix(raw, "/"); isPath {
		// Harmless after a host, but never meant honestly.
		for _, start := range [...]string{"/", `\`, "%2f", "%5c", "%0", "%1"} {
			if strings.HasPrefix(strings.ToLower(rest), start) {
				return URL{}, errors.New("it is written like a path, but could be read as another site")
			}
		}
		return base.At(raw).Shortened(), nil
	}
	if strings.Count(raw, "/") == len("//") {
		raw += "/"
	}
	written, uri, ok := Split(raw)
	authority, valid := hostname.ParseAuthority(written)
	if !ok || !valid {
		return URL{}, errors.New("it is not an ordinary web address")
	}
	return New(base.Secure, authority, uri).Shortened(), nil
}
