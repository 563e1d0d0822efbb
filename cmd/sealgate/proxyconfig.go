package main

import (
	"context"
	"errors"

	"github.com/spf13/cobra"

	"github.com/sealgate/sealgate/controllers/wiring"
	"github.com/sealgate/sealgate/controllers/wiring/lookup"
)

func newProxyConfigCommand() *cobra.Command {
	cmd := &cobra.Command{
		Use:   "proxy-config PROXY",
		Short: "Print a proxy's configuration for a policy, or for the portal",
		Args:  cobra.NoArgs,
		// Help on standard output would end up in the proxy's configuration file.
		RunE: func(*cobra.Command, []string) error {
			return errors.New(`name a proxy, as in "sealgate proxy-config nginx"; --help lists them`)
		},
	}
	cmd.AddCommand(newCaddyConfigCommand(), newEnvoyConfigCommand(), newIstioConfigCommand())
	cmd.AddCommand(newNginxConfigCommand())
	cmd.AddCommand(newIngressNginxConfigCommand(), newTraefikConfigCommand(), newEnvoyGatewayConfigCommand())
	return cmd
}

// proxyFlags say what to wire, whatever the proxy.
type proxyFlags struct {
	portal            bool
	policy            wiring.Policy
	hosts             []wiring.Host
	config, namespace string
	sealgate          wiring.Endpoints
}

func (p *proxyFlags) addTo(cmd *cobra.Command) {
	p.addSourcesTo(cmd)
	flags := cmd.Flags()
	flags.Var(oneValue(&p.sealgate.Check, "HOST:PORT", wiring.ParseAddress).withDefault(":9000"), "check-addr", "where the proxy reaches Sealgate's check listener")
	flags.Var(oneValue(&p.sealgate.Portal, "HOST:PORT", wiring.ParseAddress).withDefault(":8080"), "portal-addr", "where the proxy reaches Sealgate's portal listener")
}

// addSourcesTo leaves out the addresses, for a proxy that reaches Sealgate through its Service.
func (p *proxyFlags) addSourcesTo(cmd *cobra.Command) {
	flags := cmd.Flags()
	flags.BoolVar(&p.portal, "portal", false, "print the portal's configuration instead of a policy's")
	flags.Var(oneValue(&p.policy, "NAMESPACE/NAME", wiring.ParsePolicy), "policy", "the AuthPolicy; not needed if there is only one")
	flags.StringVar(&p.config, "config", "", "manifest, or folder of them, to read the hosts from instead of a cluster")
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
	return lookup.Cluster(p.namespace)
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
