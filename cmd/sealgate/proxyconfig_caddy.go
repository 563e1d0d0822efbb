package main

import (
	"github.com/spf13/cobra"

	"github.com/sealgate/sealgate/controllers/wiring"
	"github.com/sealgate/sealgate/controllers/wiring/caddy"
)

func newCaddyConfigCommand() *cobra.Command {
	var proxy standaloneFlags
	var plainHTTP bool
	cmd := &cobra.Command{
		Use:   "caddy",
		Short: "Print a site to import in a Caddyfile",
		Long: `Print a site block that puts an AuthPolicy in front of an app, or with --portal
the one for the sign-in pages. Caddy needs the portal's once, and one for each
policy. Without --tls-cert or --plain-http, Caddy obtains the certificates.` + whereHostsComeFrom,
		Example: `  sealgate proxy-config caddy --config my-config --portal > /etc/caddy/portal.caddy
  sealgate proxy-config caddy --config my-config --policy shop/web \
    --upstream http://127.0.0.1:3000 > /etc/caddy/shop.caddy`,
		Args: noArguments,
		RunE: func(cmd *cobra.Command, _ []string) error {
			server := caddy.Server{Listen: proxy.listen, TLS: proxy.tls, PlainHTTP: plainHTTP, ClientCA: proxy.clientCA}
			if proxy.portal {
				host, err := proxy.portalHost(cmd.Context())
				if err != nil {
					return err
				}
				return caddy.Portal{Server: server, Host: host, Address: proxy.sealgate.Portal}.Render(cmd.OutOrStdout())
			}
			site, err := proxy.appSite(cmd)
			if err != nil {
				return err
			}
			return caddy.App{
				Server: server, Site: site, Upstream: proxy.upstream,
				Check: wiring.Listening(proxy.sealgate.Check, proxy.checkCA), Portal: proxy.sealgate.Portal,
			}.Render(cmd.OutOrStdout())
		},
	}
	proxy.addTo(cmd)
	cmd.Flags().BoolVar(&plainHTTP, "plain-http", false, "serve without TLS, as behind a load balancer that ends it")
	return cmd
}
