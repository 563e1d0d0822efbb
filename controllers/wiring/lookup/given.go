package lookup

import (
	"context"
	"errors"

	"github.com/sealgate/sealgate/controllers/wiring"
)

// Given is a Source that reads nothing: the user has named the hosts.
type Given []wiring.Host

// Site needs the policy's name.
func (g Given) Site(_ context.Context, name wiring.Policy) (wiring.Site, error) {
	if name.IsZero() {
		return wiring.Site{}, errors.New("--host needs --policy NAMESPACE/NAME, or --portal")
	}
	return wiring.Site{Policy: name, Hosts: g}, nil
}

// PortalHost is the only host.
func (g Given) PortalHost(context.Context) (wiring.Host, error) {
	if len(g) != 1 {
		return wiring.Host{}, errors.New("the portal has one host: give --host once")
	}
	return g[0], nil
}
