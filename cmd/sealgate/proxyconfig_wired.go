package main

import (
	"errors"

	"github.com/spf13/cobra"
	gatewayv1 "sigs.k8s.io/gateway-api/apis/v1"

	"github.com/sealgate/sealgate/controllers/wiring"
	"github.com/sealgate/sealgate/controllers/wiring/envoygateway"
	"github.com/sealgate/sealgate/controllers/wiring/ingressnginx"
	"github.com/sealgate/sealgate/controllers/wiring/traefik"
)

// wiredConfigCommand completes the command of a proxy that the operator could wire instead.
func wiredConfigCommand(cmd *cobra.Command, render func(wiring.Service, wiring.Site) (wiring.Printout, error)) *cobra.Command {
	var proxy proxyFlags
	var service serviceFlags
	var basicAuth bool
	cmd.Long = cmd.Short + `.

This is what the operator writes for a policy's targetRefs. Use it instead to keep
the wiring with your own manifests, for a policy that lists spec.hosts.` + whereHostsComeFrom
	cmd.Args = noArguments
	cmd.RunE = func(cmd *cobra.Command, _ []string) error {
		if proxy.portal {
			return errors.New("the portal needs only an ordinary route to the Service's port 8080, which the Helm chart and config/ provide")
		}
		sealgate, err := service.in(proxy.namespace)
		if err != nil {
			return err
		}
		site, err := proxy.site(cmd.Context())
		if err != nil {
			return err
		}
		site.BasicAuth = site.BasicAuth || basicAuth
		printout, err := render(sealgate, site)
		if err != nil {
			return err
		}
		return printout.Render(cmd.OutOrStdout())
	}
	proxy.addTo(cmd)
	service.addTo(cmd)
	cmd.Flags().BoolVar(&basicAuth, "basic-auth", false, "with --host: the policy has basicAuth")
	cmd.Flags().Lookup("portal").Hidden = true
	return cmd
}

func newIngressNginxConfigCommand() *cobra.Command {
	var class string
	var plainHTTP bool
	cmd := &cobra.Command{
		Use:     "ingress-nginx",
		Short:   "Print the annotations and the /.sealgate/ Ingresses for ingress-nginx",
		Example: "  sealgate proxy-config ingress-nginx --policy shop/web --host shop.example.com",
	}
	cmd.Flags().Var(oneValue(&class, "NAME", parseObjectName).withDefault("nginx"), "class", "the IngressClass of the app's Ingress")
	cmd.Flags().BoolVar(&plainHTTP, "plain-http", false, "the Realm's portalURL is http, not https")
	return wiredConfigCommand(cmd, func(service wiring.Service, site wiring.Site) (wiring.Printout, error) {
		return ingressnginx.Printout(service, site, class, !plainHTTP)
	})
}

func newTraefikConfigCommand() *cobra.Command {
	var class string
	var entryPoints []string
	var tls, safeNaming bool
	var tlsOptions string
	cmd := &cobra.Command{
		Use:     "traefik",
		Short:   "Print the Middleware, its annotation and the /.sealgate/ Ingresses for Traefik",
		Example: "  sealgate proxy-config traefik --policy shop/web --host shop.example.com --entrypoints websecure --tls",
	}
	flags := cmd.Flags()
	flags.Var(oneValue(&class, "NAME", parseObjectName).withDefault("traefik"), "class", "the IngressClass of the app's Ingress")
	flags.StringSliceVar(&entryPoints, "entrypoints", nil, "the app's router.entrypoints annotation, if it has one")
	flags.BoolVar(&tls, "tls", false, "the app has the router.tls annotation")
	flags.StringVar(&tlsOptions, "tls-options", "", "the app's router.tls.options annotation, if it has one")
	flags.BoolVar(&safeNaming, "safe-naming", false, "Traefik runs with providers.kubernetesCRD.safeNaming")
	return wiredConfigCommand(cmd, func(service wiring.Service, site wiring.Site) (wiring.Printout, error) {
		router, err := traefik.NewRouter(entryPoints, tls, tlsOptions)
		if err != nil {
			return wiring.Printout{}, err
		}
		return traefik.Printout(service, site, class, router, safeNaming), nil
	})
}

func newEnvoyGatewayConfigCommand() *cobra.Command {
	var route string
	var gateways []gatewayv1.ParentReference
	var merge bool
	cmd := &cobra.Command{
		Use:     "envoy-gateway",
		Short:   "Print the SecurityPolicy, the /.sealgate/ HTTPRoute and their grants for Envoy Gateway",
		Example: "  sealgate proxy-config envoy-gateway --policy shop/web --route web --gateway infra/public | kubectl apply -f -",
	}
	cmd.Flags().Var(oneValue(&route, "NAME", parseObjectName), "route", "the app's HTTPRoute, in the policy's namespace")
	cmd.Flags().Var(eachValue(&gateways, "NAMESPACE/NAME[/LISTENER]", envoygateway.ParseParent), "gateway", "one of the route's parents; may be repeated")
	cmd.Flags().BoolVar(&merge, "merge", false, "keep the settings of the Gateway's own SecurityPolicy")
	return wiredConfigCommand(cmd, func(service wiring.Service, site wiring.Site) (wiring.Printout, error) {
		if route == "" || len(gateways) == 0 {
			return wiring.Printout{}, errors.New("name the app's HTTPRoute and its Gateway, such as --route web --gateway infra/public")
		}
		return envoygateway.Printout(service, site, route, gateways, merge), nil
	})
}
