package main

import (
	"github.com/spf13/cobra"

	"github.com/sealgate/sealgate/controllers/wiring/istio"
)

func newIstioConfigCommand() *cobra.Command {
	var proxy proxyFlags
	var service serviceFlags
	var app istio.App
	var meshConfig bool
	cmd := &cobra.Command{
		Use:   "istio",
		Short: "Print Istio's resources for an app with sidecars",
		Long: `Print the resources that have an app's sidecars ask Sealgate about every
request, and that route /.sealgate/ at the gateway. The mesh needs the output of
--mesh-config for each policy, and that of --portal unless something else serves
the portal.` + whereHostsComeFrom,
		Example: `  sealgate proxy-config istio --policy shop/web --mesh-config
  sealgate proxy-config istio --portal --gateway istio-system/public | kubectl apply -f -
  sealgate proxy-config istio --policy shop/web --selector app=web --gateway istio-system/public | kubectl apply -f -`,
		Args: noArguments,
		RunE: func(cmd *cobra.Command, _ []string) (err error) {
			switch app.Sealgate, err = service.in(proxy.namespace); {
			case err != nil:
				return err
			case proxy.portal:
				portal := istio.Portal{Sealgate: app.Sealgate, Gateway: app.Gateway}
				if portal.Host, err = proxy.portalHost(cmd.Context()); err != nil {
					return err
				}
				return portal.Render(cmd.OutOrStdout())
			}
			if app.Site, err = proxy.site(cmd.Context()); err != nil {
				return err
			}
			if meshConfig {
				return istio.Mesh{Policy: app.Policy, Sealgate: app.Sealgate}.Render(cmd.OutOrStdout())
			}
			return app.Render(cmd.OutOrStdout())
		},
	}
	proxy.addTo(cmd)
	service.addTo(cmd)
	flags := cmd.Flags()
	flags.BoolVar(&meshConfig, "mesh-config", false, "print the policy's extension provider for Istio's meshConfig")
	flags.Var(oneValue(&app.Gateway, "NAMESPACE/NAME", istio.ParseGateway), "gateway", "the Istio Gateway that browsers come through")
	flags.Var(oneValue(&app.Pods, "KEY=VALUE,...", istio.ParseSelector), "selector", "the labels of the app's pods")
	cmd.MarkFlagsMutuallyExclusive("mesh-config", "portal", "selector")
	return cmd
}
