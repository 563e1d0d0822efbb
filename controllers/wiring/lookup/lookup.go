// Package lookup finds the hosts to wire, in manifest files or in a cluster.
package lookup

import (
	"context"
	"errors"
	"fmt"
	"slices"
	"strings"

	"github.com/sealgate/sealgate/api/v1alpha1"
	"github.com/sealgate/sealgate/controllers/wiring"
)

// Source is where the resources are.
type Source interface {
	// Site describes the named policy, or for the zero Policy the only one there is.
	Site(ctx context.Context, name wiring.Policy) (wiring.Site, error)
	// PortalHost is the host of the Realm's portalURL.
	PortalHost(ctx context.Context) (wiring.Host, error)
}

func choose(policies []*v1alpha1.AuthPolicy, name wiring.Policy) (*v1alpha1.AuthPolicy, error) {
	unnamed := name.IsZero()
	var names []string
	for _, policy := range policies {
		if nameOf(policy) == name.String() || unnamed && len(policies) == 1 {
			return policy, nil
		}
		names = append(names, nameOf(policy))
	}
	slices.Sort(names)
	switch choices := strings.Join(names, ", "); {
	case len(names) == 0:
		return nil, errors.New("found no AuthPolicy: write one, or give --policy and --host")
	case unnamed:
		return nil, fmt.Errorf("found several policies: set --policy to one of %s", choices)
	default:
		return nil, fmt.Errorf("found no AuthPolicy %s: set --policy to one of %s", name, choices)
	}
}

func nameOf(policy *v1alpha1.AuthPolicy) string { return policy.Namespace + "/" + policy.Name }

func siteOf(policy *v1alpha1.AuthPolicy, hosts []string) (site wiring.Site, err error) {
	if site.Policy, err = wiring.ParsePolicy(nameOf(policy)); err != nil {
		return wiring.Site{}, err
	}
	if site.Hosts, err = wiring.ParseHosts(hosts); err != nil {
		return wiring.Site{}, fmt.Errorf("AuthPolicy %s: %w", site.Policy, err)
	}
	site.BasicAuth = policy.Spec.BasicAuth
	return site, nil
}

func errNoRealm(namespace string) error {
	return fmt.Errorf("found no Realm in namespace %s: write one, or give --namespace or --host", namespace)
}
