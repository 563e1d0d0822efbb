package wiring

import (
	"cmp"
	"fmt"
	"net"
	"net/netip"
	"regexp"
	"strconv"
	"strings"
)

// dnsName admits underscores, which container networks use.
var dnsName = regexp.MustCompile(`^[A-Za-z0-9_][-A-Za-z0-9_]*(\.[A-Za-z0-9_][-A-Za-z0-9_]*)*\.?$`)

// Address is a host and a port that a proxy connects to.
type Address struct {
	host string
	port uint16
}

// ParseAddress reads HOST:PORT. As in Go's dialler, ":9000" is this machine, so
// the values given to "sealgate serve" work here too.
func ParseAddress(text string) (Address, error) {
	host, portText, err := net.SplitHostPort(text)
	host = cmp.Or(host, "127.0.0.1")
	port, portOK := parsePort(portText)
	if err != nil || !portOK || !isIP(host) && !dnsName.MatchString(host) {
		return Address{}, fmt.Errorf("%q is not a HOST:PORT, such as 127.0.0.1:9000 or sealgate.sealgate.svc:9000", text)
	}
	return Address{host, port}, nil
}

// Host is the name or the IP address, without brackets.
func (a Address) Host() string { return a.host }

// Port is never zero.
func (a Address) Port() uint16 { return a.port }

// IsIP reports whether the host is an IP address.
func (a Address) IsIP() bool { return isIP(a.host) }

func (a Address) String() string { return net.JoinHostPort(a.host, strconv.Itoa(int(a.port))) }

// Listener is a port that a proxy listens on, at one IP address or at all.
type Listener struct{ text string }

// ParseListener reads PORT, :PORT or IP:PORT.
func ParseListener(text string) (Listener, error) {
	if port, ok := parsePort(strings.TrimPrefix(text, ":")); ok {
		return Listener{strconv.Itoa(int(port))}, nil
	}
	addr, err := netip.ParseAddrPort(text)
	if err != nil || addr.Port() == 0 || addr.Addr().Zone() != "" {
		return Listener{}, fmt.Errorf("%q is not a PORT or an IP:PORT, such as 443, 127.0.0.1:8443 or [::]:443", text)
	}
	return Listener{addr.String()}, nil
}

// IP is without brackets. It is empty for all addresses.
func (l Listener) IP() string {
	ip, _, _ := net.SplitHostPort(l.text)
	return ip
}

// Port is empty for the zero Listener.
func (l Listener) Port() string { return l.text[strings.LastIndex(l.text, ":")+1:] }

func (l Listener) String() string { return l.text }

// Upstream is where a proxy reaches an app.
type Upstream struct {
	Address Address
	TLS     bool
}

// ParseUpstream reads an http or https URL with no path. A proxy rewrites the
// request's path to add one, and the app would not get the path that was checked.
func ParseUpstream(text string) (Upstream, error) {
	scheme, authority, _ := strings.Cut(strings.TrimSuffix(text, "/"), "://")
	defaultPort := map[string]string{"http": ":80", "https": ":443"}[scheme]
	address, err := ParseAddress(authority)
	if err != nil {
		address, err = ParseAddress(authority + defaultPort)
	}
	if err != nil || defaultPort == "" || authority == "" {
		return Upstream{}, fmt.Errorf("%q is not an http or https URL with no path, such as http://127.0.0.1:3000", text)
	}
	return Upstream{Address: address, TLS: scheme == "https"}, nil
}

func (u Upstream) String() string {
	if u.TLS {
		return "https://" + u.Address.String()
	}
	return "http://" + u.Address.String()
}

func parsePort(text string) (uint16, bool) {
	port, err := strconv.ParseUint(text, 10, 16)
	return uint16(port), err == nil && port != 0
}

// isIP refuses a zone, which may hold any character.
func isIP(text string) bool {
	ip, err := netip.ParseAddr(text)
	return err == nil && ip.Zone() == ""
}
