// Package clientaddr finds a client's address, as far as trusted proxies vouch for it.
package clientaddr

import (
	"net/netip"
	"slices"
	"strings"
)

// Some clusters give pods addresses from the carrier-grade NAT range.
var sharedAddressSpace = netip.MustParsePrefix("100.64.0.0/10")

// Proxies are the addresses whose X-Forwarded-For entries are believed.
type Proxies []netip.Prefix

// Trust reads addresses and CIDR ranges, which the Realm's schema has checked.
func Trust(entries []string) (proxies Proxies) {
	for _, entry := range entries {
		if prefix, err := netip.ParsePrefix(entry); err == nil {
			proxies = append(proxies, prefix)
		} else if address, err := netip.ParseAddr(entry); err == nil {
			proxies = append(proxies, netip.PrefixFrom(address, address.BitLen()))
		}
	}
	return proxies
}

// Client reads X-Forwarded-For from the right, for as long as each hop is
// trusted. The peer is also trusted if it is on a private network, because that
// is the ingress, whose address changes.
func (p Proxies) Client(peer netip.Addr, forwardedFor []string) netip.Addr {
	client := peer.Unmap().WithZone("")
	trusted := client.IsLoopback() || client.IsPrivate() || sharedAddressSpace.Contains(client) || p.contains(client)
	for _, entry := range slices.Backward(strings.Split(strings.Join(forwardedFor, ","), ",")) {
		hop, ok := parseHop(strings.TrimSpace(entry))
		if !trusted || !ok {
			break
		}
		client, trusted = hop, p.contains(hop)
	}
	return client
}

func (p Proxies) contains(address netip.Addr) bool {
	return slices.ContainsFunc(p, func(prefix netip.Prefix) bool { return prefix.Contains(address) })
}

// parseHop allows a port, which some load balancers add.
func parseHop(entry string) (netip.Addr, bool) {
	if withPort, err := netip.ParseAddrPort(entry); err == nil {
		return withPort.Addr().Unmap().WithZone(""), true
	}
	address, err := netip.ParseAddr(entry)
	return address.Unmap().WithZone(""), err == nil
}
