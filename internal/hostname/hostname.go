// Package hostname gives DNS names one spelling, so that they can be compared.
package hostname

import (
	"fmt"
	"iter"
	"net/netip"
	"strconv"
	"strings"

	"golang.org/x/net/idna"
)

// Wildcard before a domain covers its subdomains at any depth.
const Wildcard = "*."

// Underscores are not legal in host names, but they resolve and are in use.
var browserProfile = idna.New(idna.MapForLookup(), idna.BidiRule(), idna.StrictDomainName(false), idna.CheckHyphens(false))

// Canonical returns a name that a person wrote as a browser would send it: in
// lower case, in Punycode, with no trailing dot.
func Canonical(name string) (string, error) {
	ascii, err := browserProfile.ToASCII(name)
	if ascii = strings.TrimSuffix(ascii, "."); err != nil || !valid(ascii) {
		return "", fmt.Errorf("%q is not a DNS name: use letters, digits and hyphens, with dots between, as in app.example.com", name)
	}
	return ascii, nil
}

// CanonicalPattern is Canonical for a name that may start with Wildcard.
func CanonicalPattern(pattern string) (string, error) {
	domain, wild := strings.CutPrefix(pattern, Wildcard)
	name, err := Canonical(domain)
	if err == nil && wild {
		name = Wildcard + name
	}
	return name, err
}

// Dialable returns the host of a server that Sealgate connects to, in the form
// that resolvers and certificates use. An IP address passes. A trailing dot
// stays, since it keeps the resolver from trying its search domains.
func Dialable(host string) (string, error) {
	if _, err := netip.ParseAddr(host); err == nil {
		return host, nil
	}
	name, err := Canonical(host)
	if err == nil && strings.HasSuffix(host, ".") {
		name += "."
	}
	return name, err
}

func valid(name string) bool {
	if len(name) > 253 {
		return false
	}
	label := 0
	for i := range len(name) {
		switch c := name[i]; {
		case c == '.' && label > 0:
			label = 0
		case label < 63 && ('a' <= c && c <= 'z' || '0' <= c && c <= '9' || c == '-' || c == '_'):
			label++
		default:
			return false
		}
	}
	return label > 0
}

// Authority is a canonical host and a port, which is 0 when none was given.
type Authority struct {
	Host string `json:"host"`
	Port uint16 `json:"port,omitempty"`
}

func (a Authority) String() string {
	if a.Port == 0 {
		return a.Host
	}
	return a.Host + ":" + strconv.Itoa(int(a.Port))
}

// ParseAuthority reads a Host header. It takes an ASCII name and a numeric port
// and nothing else, because nginx lets a client put "@" and "?" after the colon.
func ParseAuthority(authority string) (Authority, bool) {
	host, port, ok := cutPort(authority)
	for i := range len(host) {
		// Lower-casing would turn the Kelvin sign into a k.
		ok = ok && host[i] < 0x80
	}
	host = strings.TrimSuffix(strings.ToLower(host), ".")
	return Authority{Host: host, Port: port}, ok && valid(host)
}

// CanonicalAuthority is Canonical for a name with an optional port.
func CanonicalAuthority(authority string) (Authority, error) {
	host, port, ok := cutPort(authority)
	if !ok {
		return Authority{}, fmt.Errorf("the port of %q must be a number from 1 to 65535", authority)
	}
	host, err := Canonical(host)
	return Authority{Host: host, Port: port}, err
}

func cutPort(authority string) (host string, port uint16, ok bool) {
	host, digits, hasPort := strings.Cut(authority, ":")
	if !hasPort {
		return host, 0, true
	}
	number, err := strconv.ParseUint(digits, 10, 16)
	return host, uint16(number), err == nil && number != 0
}

// Within reports whether host is domain or one of its subdomains.
func Within(host, domain string) bool {
	rest, ok := strings.CutSuffix(host, domain)
	return ok && (rest == "" || rest[len(rest)-1] == '.')
}

// Matches reports whether pattern, a host or a wildcard, covers host.
func Matches(pattern, host string) bool {
	if domain, wild := strings.CutPrefix(pattern, Wildcard); wild {
		return host != domain && Within(host, domain)
	}
	return pattern == host
}

// Domains yields name and then each domain above it.
func Domains(name string) iter.Seq[string] {
	return func(yield func(string) bool) {
		for more := true; more && yield(name); {
			_, name, more = strings.Cut(name, ".")
		}
	}
}
