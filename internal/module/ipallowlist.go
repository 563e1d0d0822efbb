package module

import (
	"net/netip"
	"slices"

	"github.com/sealgate/sealgate/api/v1alpha1"
)

type ipAllowList []netip.Prefix

func newIPAllowList(spec *v1alpha1.IPAllowListModule, at place) (list ipAllowList) {
	for i, written := range spec.CIDRs {
		prefix, err := netip.ParsePrefix(written)
		if address, notOne := netip.ParseAddr(written); notOne == nil && address.Zone() == "" {
			prefix, err = address.Prefix(address.BitLen())
		}
		switch at := at.item("cidrs", i); {
		case err != nil || prefix.Addr().Is4In6():
			at.invalid("%q must be an address or a CIDR range, such as 192.0.2.0/24 or 2001:db8::/32", written)
		case prefix != prefix.Masked():
			at.invalid("%s has bits beyond its length: write %s for the range, or %s for the one address", prefix, prefix.Masked(), prefix.Addr())
		default:
			list = append(list, prefix)
		}
	}
	return list
}

func (l ipAllowList) verify(r *Request) (string, *Refusal) {
	switch {
	case !r.Address.IsValid():
		return "", &Refusal{Fault: WrongAddress, Cause: "the proxy gave no client address"}
	case !slices.ContainsFunc(l, func(prefix netip.Prefix) bool { return prefix.Contains(r.Address) }):
		return "", &Refusal{Fault: WrongAddress, Cause: "the address is not on the list"}
	}
	return "", nil
}

func (ipAllowList) scheme() string { return "" }
