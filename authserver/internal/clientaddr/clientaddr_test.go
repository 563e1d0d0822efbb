package clientaddr

import (
	"net/netip"
	"strings"
	"testing"
)

func TestClient(t *testing.T) {
	proxies := Trust([]string{"198.51.100.0/24", "2001:db8::1"})
	for _, c := range []struct{ about, peer, lines, want string }{
		{"no header", "10.0.0.1", "", "10.0.0.1"},
		{"a stranger's header", "203.0.113.9", "192.0.2.1", "203.0.113.9"},
		{"the ingress", "::ffff:10.0.0.1", "203.0.113.9", "203.0.113.9"},
		{"a pod behind carrier-grade NAT", "100.64.0.1", "203.0.113.9", "203.0.113.9"},
		{"a forged entry", "127.0.0.1", "192.0.2.1, 203.0.113.9", "203.0.113.9"},
		{"a forged line", "127.0.0.1", "192.0.2.1\n203.0.113.9", "203.0.113.9"},
		{"a private client is no proxy", "10.0.0.1", "192.0.2.1, 10.0.0.2", "10.0.0.2"},
		{"trusted balancers", "10.0.0.1", "192.0.2.1, 203.0.113.9:5000, [2001:db8::1]:443, 198.51.100.7", "203.0.113.9"},
		{"a trusted peer", "198.51.100.7", "::ffff:203.0.113.9", "203.0.113.9"},
		{"an unreadable hop", "10.0.0.1", "192.0.2.1, unknown, 198.51.100.7", "198.51.100.7"},
	} {
		if got := proxies.Client(netip.MustParseAddr(c.peer), strings.Split(c.lines, "\n")); got.String() != c.want {
			t.Errorf("%s: got %s, want %s", c.about, got, c.want)
		}
	}
}
