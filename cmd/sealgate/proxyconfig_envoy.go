package main

import (
	"errors"

	"github.com/spf13/cobra"

	"github.com/sealgate/sealgate/controllers/wiring"
	"github.com/sealgate/sealgate/controllers/wiring/envoy"
)

func newEnvoyConfigCommand() *cobra.Command {
	var proxy standaloneFlags
	var portalHost wiring.Host
	var grpcAddr wiring.Address
	var overHTTP bool
	cmd := &cobra.Command{
		Use:   "envoy",
		Short: "Print a bootstrap file for Envoy",
		Long: `Print a whole configuration for an Envoy that puts an AuthPolicy in front of an
app. With --portal-host the same listener serves the sign-in pages, and with
--portal it serves only those. Without --tls-cert it serves plain HTTP.` + whereHostsComeFrom,
		Example: `  sealgate proxy-config envoy --config my-config --policy shop/web --upstream http://127.0.0.1:3000 \
    --portal-host login.example.com --tls-cert tls.crt --tls-key tls.key > envoy.yaml`,
		Args: noArguments,
		RunE: func(cmd *cobra.Command, _ []string) (err error) {
			bootstrap := envoy.Bootstrap{Listen: proxy.listen, TLS: proxy.tls, ClientCA: proxy.clientCA, Portal: proxy.sealgate.Portal, PortalHost: portalHost}
			if proxy.portal {
				if bootstrap.PortalHost, err = proxy.portalHost(cmd.Context()); err != nil {
					return err
				}
				return bootstrap.Render(cmd.OutOrStdout())
			}
			check := grpcAddr
			if overHTTP {
				check = proxy.sealgate.Check
			} else if cmd.Flags().Changed("check-addr") {
				return errors.New("checks go over gRPC: give --grpc-addr instead of --check-addr, or add --http-check")
			}
			bootstrap.App = &envoy.App{Upstream: proxy.upstream, Check: wiring.Listening(check, proxy.checkCA), OverHTTP: overHTTP}
			if bootstrap.App.Site, err = proxy.appSite(cmd); err != nil {
				return err
			}
			return bootstrap.Render(cmd.OutOrStdout())
		},
	}
	proxy.addTo(cmd)
	flags := cmd.Flags()
	flags.Var(oneValue(&portalHost, "NAME", wiring.ParseHost), "portal-host", "also serve the portal, on the host of the Realm's portalURL")
	flags.Var(oneValue(&grpcAddr, "HOST:PORT", wiring.ParseAddress).withDefault(":9001"), "grpc-addr", "where Envoy reaches Sealgate's gRPC listener")
	flags.BoolVar(&overHTTP, "http-check", false, "check over HTTP, at --check-addr, instead of over gRPC")
	cmd.MarkFlagsMutuallyExclusive("portal", "portal-host")
	cmd.MarkFlagsMutuallyExclusive("grpc-addr", "http-check")
	return cmd
}
