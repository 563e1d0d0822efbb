package wiring

import (
	"fmt"
	"net/url"
	"slices"
	"strings"

	"github.com/sealgate/sealgate/api/v1alpha1"
	"github.com/sealgate/sealgate/internal/hostname"
)

// Host is a canonical DNS name, or "*." and one for all of its subdomains.
type Host struct{ pattern string }

// ParseHost reads a host as an AuthPolicy would list it.
func ParseHost(text string) (Host, error) {
	pattern, err := hostname.CanonicalPattern(text)
	if err != nil {
		return Host{}, fmt.Errorf("%q is not a DNS name such as app.example.com or *.example.com, with no scheme, port or path", text)
	}
	return Host{pattern}, nil
}

// ParseHosts reads several hosts, keeping their order and dropping repeats.
func ParseHosts(texts []string) ([]Host, error) {
	var hosts []Host
	for _, text := range texts {
		host, err := ParseHost(text)
		if err != nil {
			return nil, err
		}
		if !slices.Contains(hosts, host) {
			hosts = append(hosts, host)
		}
	}
	return hosts, nil
}

// PortalHostOf reads the host of a Realm's portalURL.
func PortalHostOf(realm *v1alpha1.Realm) (host Host, err error) {
	portal, err := url.Parse(realm.Spec.PortalURL)
	if err == nil {
		host, err = ParseHost(portal.Hostname())
	}
	if err != nil {
		return Host{}, fmt.Errorf("the Realm's portalURL: %w", err)
	}
	return host, nil
}

// IsWildcard reports whether the host stands for subdomains.
func (h Host) IsWildcard() bool { return strings.HasPrefix(h.pattern, hostname.Wildcard) }

func (h Host) String() string { return h.pattern }
