package main

import (
	"context"
	"fmt"

	"github.com/spf13/cobra"

	"github.com/sealgate/sealgate/controllers/wiring"
	"github.com/sealgate/sealgate/controllers/wiring/lookup"
)

func newProxyConfigCommand() *cobra.Command {
	return group(&cobra.Command{
		Use:   "proxy-config PROXY",
		Short: "Print a proxy's configuration for a policy, or for the portal",
		Example: `  sealgate proxy-config nginx --config my-config --upstream http://127.0.0.1:3000
  sealgate proxy-config traefik --policy shop/web | kubectl apply -f -`,
	},
		newNginxConfigCommand(), newCaddyConfigCommand(), newEnvoyConfigCommand(), newIstioConfigCommand(),
		newIngressNginxConfigCommand(), newTraefikConfigCommand(), newEnvoyGatewayConfigCommand(),
	)
}

// whereHostsComeFrom ends the help of each proxy's command.
const whereHostsComeFrom = `

The hosts come from --config or --host, or else from the cluster in KUBECONFIG
or ~/.kube/config.`

// proxyFlags say what to wire, whatever the proxy.
type proxyFlags struct {
	portal            bool
	policy            wiring.Policy
	hosts             []wiring.Host
	config, namespace string
}

func (p *proxyFlags) addTo(cmd *cobra.Command) {
	flags := cmd.Flags()
	flags.BoolVar(&p.portal, "portal", false, "print the portal's configuration instead of a policy's")
	flags.Var(oneValue(&p.policy, "NAMESPACE/NAME", wiring.ParsePolicy), "policy", "the AuthPolicy; not needed if there is only one")
	flags.Var(oneValue(&p.config, "PATH", notEmpty), "config", "manifest, or folder of them, to read the hosts from instead of a cluster")
	flags.Var(eachValue(&p.hosts, "NAME", wiring.ParseHost), "host", "a host to serve, instead of looking them up; may be repeated")
	namespaceFlag(cmd, &p.namespace)
	cmd.MarkFlagsMutuallyExclusive("portal", "policy")
	cmd.MarkFlagsMutuallyExclusive("config", "host")
}

func (p *proxyFlags) source() (lookup.Source, error) {
	switch {
	case len(p.hosts) > 0:
		return lookup.Given(p.hosts), nil
	case p.config != "":
		return lookup.Files(p.config, p.namespace)
	}
	cluster, err := loadKubeconfig()
	if err != nil {
		return nil, fmt.Errorf("%w; to work without a cluster, give --config or --host", err)
	}
	return lookup.Cluster(cluster, p.namespace)
}

func (p *proxyFlags) site(ctx context.Context) (wiring.Site, error) {
	source, err := p.source()
	if err != nil {
		return wiring.Site{}, err
	}
	return source.Site(ctx, p.policy)
}

func (p *proxyFlags) portalHost(ctx context.Context) (wiring.Host, error) {
	source, err := p.source()
	if err != nil {
		return wiring.Host{}, err
	}
	return source.PortalHost(ctx)
}
