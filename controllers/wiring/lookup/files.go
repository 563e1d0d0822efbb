package lookup

import (
	"context"
	"fmt"
	"time"

	"github.com/sealgate/sealgate/controllers/wiring"
	"github.com/sealgate/sealgate/internal/manifest"
)

type files struct {
	set       *manifest.Set
	namespace string
}

// Files reads a manifest, or a folder of them, and refuses what "sealgate
// validate" would. Namespace is Sealgate's own.
func Files(path, namespace string) (Source, error) {
	set, err := manifest.Read(path, namespace)
	if err != nil {
		return nil, err
	}
	// With no problems, every policy holds all the hosts that it lists.
	if problems := set.Check(time.Now()); len(problems) > 0 {
		return nil, problems
	}
	return files{set, namespace}, nil
}

func (f files) Site(_ context.Context, name wiring.Policy) (wiring.Site, error) {
	policy, err := choose(f.set.Resources.AuthPolicies, name)
	if err != nil {
		return wiring.Site{}, err
	}
	if len(policy.Spec.TargetRefs) > 0 {
		return wiring.Site{}, fmt.Errorf("AuthPolicy %s takes hosts from its targetRefs, which only a cluster knows: leave out --config, or give --host", nameOf(policy))
	}
	return siteOf(policy, policy.Spec.Hosts)
}

func (f files) PortalHost(context.Context) (wiring.Host, error) {
	if len(f.set.Resources.Realms) == 0 {
		return wiring.Host{}, errNoRealm(f.namespace)
	}
	return wiring.PortalHostOf(f.set.Resources.Realms[0])
}
