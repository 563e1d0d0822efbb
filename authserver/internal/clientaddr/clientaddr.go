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
	return p.walk(client, trusted, strings.Join(forwardedFor, ","))
}

// Reported is Client for a check, where the peer is whoever connected to the
// proxy, and so is trusted only if it is listed. With no peer, the proxy has put
// it last in forwardedFor. The result is not valid if the proxy gave no address.
func (p Proxies) Reported(peer, forwardedFor string) netip.Addr {
	if peer == "" {
		return p.walk(netip.Addr{}, true, forwardedFor)
	}
	client, _ := parseHop(peer)
	return p.walk(client, p.contains(client), forwardedFor)
}

func (p Proxies) walk(client netip.Addr, trusted bool, forwardedFor string) netip.Addr {
	for trusted && forwardedFor != "" {
		comma := strings.LastIndexByte(forwardedFor, ',')
		hop, ok := parseHop(strings.TrimSpace(forwardedFor[comma+1:]))
		if !ok {
			break
		}
		client, trusted, forwardedFor = hop, p.contains(hop), forwardedFor[:max(comma, 0)]
	}
	return client
}

func (p Proxies) contains(address netip.Addr) bool {
	return slices.ContainsFunc(p, func(prefix netip.Prefix) bool { return prefix.Contains(address) })
}

// parseHop allows a port, which some load balancers add.
func parseHop(entry string) (netip.Addr, bool) {
	if address, err := netip.ParseAddr(entry); err == nil {
		return address.Unmap().WithZone(""), true
	}
	withPort, err := netip.ParseAddrPort(entry)
	return withPort.Addr().Unmap().WithZone(""), err == nil
}
