package main

import (
	"errors"
	"fmt"
	"strings"

	"github.com/spf13/cobra"
	"k8s.io/apimachinery/pkg/util/validation"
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
the wiring with your own manifests, for a policy that lists spec.hosts.

The hosts come from --config or --host, or else from the cluster in KUBECONFIG
or ~/.kube/config.`
	cmd.Args = cobra.NoArgs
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
		printout.Policy = site.Policy
		return printout.Render(cmd.OutOrStdout())
	}
	proxy.addSourcesTo(cmd)
	service.addTo(cmd)
	cmd.Flags().BoolVar(&basicAuth, "basic-auth", false, "with --host: the policy has basicAuth")
	cmd.Flags().Lookup("portal").Hidden = true
	return cmd
}

// objectName is the name of a Kubernetes object.
type objectName string

func parseObjectName(text string) (objectName, error) {
	if len(validation.IsDNS1123Subdomain(text)) > 0 {
		return "", fmt.Errorf("%q is not a Kubernetes name: use lower-case letters, digits, hyphens and dots", text)
	}
	return objectName(text), nil
}

func (n objectName) String() string { return string(n) }

func newIngressNginxConfigCommand() *cobra.Command {
	var class objectName
	var plainHTTP bool
	cmd := &cobra.Command{
		Use:     "ingress-nginx",
		Short:   "Print the annotations and the /.sealgate/ Ingresses for ingress-nginx",
		Example: "  sealgate proxy-config ingress-nginx --policy shop/web --host shop.example.com",
	}
	cmd.Flags().Var(oneValue(&class, "NAME", parseObjectName).withDefault("nginx"), "class", "the IngressClass of the app's Ingress")
	cmd.Flags().BoolVar(&plainHTTP, "plain-http", false, "the Realm's portalURL is http, not https")
	return wiredConfigCommand(cmd, func(service wiring.Service, site wiring.Site) (printout wiring.Printout, err error) {
		for _, host := range site.Hosts {
			printout.Objects = append(printout.Objects, ingressnginx.Agent(service, class.String(), host))
		}
		printout.Annotations, err = ingressnginx.Annotations(service, site.Policy, !plainHTTP)
		if err == nil && site.BasicAuth {
			ingressnginx.PassPassword(printout.Annotations)
		}
		return printout, err
	})
}

func newTraefikConfigCommand() *cobra.Command {
	var class objectName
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
		printout := wiring.Printout{
			Annotations: map[string]string{traefik.MiddlewaresAnnotation: traefik.Reference(service, site.Policy, safeNaming)},
			Note:        "If it lists middlewares already, put this one before any that rewrites the path.",
			Objects:     []wiring.Object{traefik.Middleware(service, site.Policy, site.BasicAuth)},
		}
		for _, host := range site.Hosts {
			printout.Objects = append(printout.Objects, traefik.Agent(service, class.String(), host, router))
		}
		return printout, err
	})
}

func newEnvoyGatewayConfigCommand() *cobra.Command {
	var route objectName
	var gateways []string
	var merge bool
	cmd := &cobra.Command{
		Use:     "envoy-gateway",
		Short:   "Print the SecurityPolicy, the /.sealgate/ HTTPRoute and their grants for Envoy Gateway",
		Example: "  sealgate proxy-config envoy-gateway --policy shop/web --route web --gateway infra/public | kubectl apply -f -",
	}
	cmd.Flags().Var(oneValue(&route, "NAME", parseObjectName), "route", "the app's HTTPRoute, in the policy's namespace")
	cmd.Flags().StringArrayVar(&gateways, "gateway", nil, "one of the route's parents, as `NAMESPACE/NAME[/LISTENER]`; may be repeated")
	cmd.Flags().BoolVar(&merge, "merge", false, "keep the settings of the Gateway's own SecurityPolicy")
	return wiredConfigCommand(cmd, func(service wiring.Service, site wiring.Site) (wiring.Printout, error) {
		if route == "" || len(gateways) == 0 {
			return wiring.Printout{}, errors.New("name the app's HTTPRoute and its Gateway, such as --route web --gateway infra/public")
		}
		parents, err := parseParents(gateways)
		return wiring.Printout{Objects: append([]wiring.Object{
			envoygateway.CheckGrant(service, site.Policy),
			envoygateway.PortalGrant(service, site.Policy),
			envoygateway.SecurityPolicy(service, site.Policy, route.String(), merge),
		}, envoygateway.Agents(service, site, route.String(), parents)...)}, err
	})
}

func parseParents(texts []string) (parents []gatewayv1.ParentReference, err error) {
	for _, text := range texts {
		namespace, rest, _ := strings.Cut(text, "/")
		name, listener, hasListener := strings.Cut(rest, "/")
		if len(validation.IsDNS1123Label(namespace))+len(validation.IsDNS1123Subdomain(name)) > 0 || hasListener && len(validation.IsDNS1123Subdomain(listener)) > 0 {
			return nil, fmt.Errorf("%q is not a Gateway's NAMESPACE/NAME or NAMESPACE/NAME/LISTENER, such as infra/public", text)
		}
		parent := gatewayv1.ParentReference{
			Group: new(gatewayv1.Group(wiring.GatewayGroup)), Kind: new(gatewayv1.Kind(wiring.Gateway.Name)),
			Namespace: new(gatewayv1.Namespace(namespace)), Name: gatewayv1.ObjectName(name),
		}
		if hasListener {
			parent.SectionName = new(gatewayv1.SectionName(listener))
		}
		parents = append(parents, parent)
	}
	return parents, nil
}
