package main

import (
	"github.com/spf13/cobra"

	"github.com/sealgate/sealgate/controllers/wiring"
	"github.com/sealgate/sealgate/controllers/wiring/nginx"
)

func newNginxConfigCommand() *cobra.Command {
	var proxy routeFlags
	var app nginx.App
	cmd := &cobra.Command{
		Use:   "nginx",
		Short: "Print a file to include in nginx's http block",
		Long: `Print a server block that puts an AuthPolicy in front of an app, or with
--portal the one for the sign-in pages. nginx needs the portal's once, and one
for each policy. Without --tls-cert, nginx serves plain HTTP.` + whereHostsComeFrom,
		Example: `  sealgate proxy-config nginx --config my-config --portal \
    --tls-cert tls.crt --tls-key tls.key > /etc/nginx/conf.d/portal.conf
  sealgate proxy-config nginx --config my-config --policy shop/web --upstream http://127.0.0.1:3000 \
    --tls-cert tls.crt --tls-key tls.key > /etc/nginx/conf.d/shop.conf`,
		Args: noArguments,
		RunE: func(cmd *cobra.Command, _ []string) (err error) {
			app.KeyPair = proxy.tls
			if proxy.portal {
				portal := nginx.Portal{Server: app.Server, Portals: app.Portals}
				if portal.Host, err = proxy.portalHost(cmd.Context()); err != nil {
					return err
				}
				return portal.Render(cmd.OutOrStdout())
			}
			app.Upstream, app.CheckCA, app.ClientCA = proxy.upstream, proxy.checkCA, proxy.clientCA
			if app.Site, err = proxy.appSite(cmd); err != nil {
				return err
			}
			return app.Render(cmd.OutOrStdout())
		},
	}
	proxy.addTo(cmd)
	flags := cmd.Flags()
	flags.Var(oneValue(&app.Checks, "HOST:PORT,...", nginx.ParseReplicas).withDefault(":9000"), "check-addr", "where nginx reaches each replica's check listener")
	flags.Var(oneValue(&app.Portals, "HOST:PORT,...", nginx.ParseReplicas).withDefault(":8080"), "portal-addr", "where nginx reaches each replica's portal listener")
	flags.Var(eachValue(&app.Listen, "[IP:]PORT", wiring.ParseListener), "listen", "where nginx listens; may be repeated (default 443, or 80 without a certificate)")
	return cmd
}
