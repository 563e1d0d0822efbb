package main

import (
	"errors"

	"github.com/spf13/cobra"

	"github.com/sealgate/sealgate/controllers/wiring"
	"github.com/sealgate/sealgate/controllers/wiring/nginx"
)

func newNginxConfigCommand() *cobra.Command {
	var proxy proxyFlags
	var app nginx.App
	cmd := &cobra.Command{
		Use:   "nginx",
		Short: "Print a file to include in nginx's http block",
		Long: `Print a server block that puts an AuthPolicy in front of an app, or with
--portal the one for the sign-in pages. nginx needs the portal's once, and one
for each policy.

The hosts come from --config or --host, or else from the cluster in KUBECONFIG
or ~/.kube/config.`,
		Example: `  sealgate proxy-config nginx --config my-config --portal \
    --tls-cert tls.crt --tls-key tls.key > /etc/nginx/conf.d/portal.conf
  sealgate proxy-config nginx --config my-config --policy shop/web --upstream http://127.0.0.1:3000 \
    --tls-cert tls.crt --tls-key tls.key > /etc/nginx/conf.d/shop.conf`,
		Args: cobra.NoArgs,
		RunE: func(cmd *cobra.Command, _ []string) (err error) {
			if proxy.portal {
				portal := nginx.Portal{Server: app.Server, Portals: app.Portals}
				if portal.Host, err = proxy.portalHost(cmd.Context()); err != nil {
					return err
				}
				return portal.Render(cmd.OutOrStdout())
			}
			if !cmd.Flags().Changed("upstream") {
				return errors.New("say where the app is, such as --upstream http://127.0.0.1:3000, or give --portal")
			}
			if app.Site, err = proxy.site(cmd.Context()); err != nil {
				return err
			}
			return app.Render(cmd.OutOrStdout())
		},
	}
	proxy.addSourcesTo(cmd)
	flags := cmd.Flags()
	flags.Var(oneValue(&app.Checks, "HOST:PORT,...", nginx.ParseReplicas).withDefault(":9000"), "check-addr", "where nginx reaches each replica's check listener")
	flags.Var(oneValue(&app.Portals, "HOST:PORT,...", nginx.ParseReplicas).withDefault(":8080"), "portal-addr", "where nginx reaches each replica's portal listener")
	flags.Var(oneValue(&app.Upstream, "URL", wiring.ParseUpstream), "upstream", "where nginx reaches the app")
	flags.Var(oneValue(&app.UpstreamCA, "FILE", wiring.ParseFile), "upstream-ca", "certificates that verify an https upstream")
	flags.Var(oneValue(&app.CheckCA, "FILE", wiring.ParseFile), "check-ca", "certificates that verify Sealgate's --check-tls-cert; without them, checks use no TLS")
	flags.Var(oneValue(&app.ClientCA, "FILE", wiring.ParseFile), "client-ca", "certificates that verify clients', for the clientCertificate module")
	flags.Var(eachValue(&app.Listen, "[IP:]PORT", wiring.ParseListener), "listen", "where nginx listens; may be repeated (default 443, or 80 without a certificate)")
	flags.Var(oneValue(&app.Certificate, "FILE", wiring.ParseFile), "tls-cert", "the certificate chain; without one, nginx serves plain HTTP")
	flags.Var(oneValue(&app.Key, "FILE", wiring.ParseFile), "tls-key", "the certificate's private key")
	cmd.MarkFlagsMutuallyExclusive("portal", "upstream")
	cmd.MarkFlagsMutuallyExclusive("portal", "upstream-ca")
	cmd.MarkFlagsMutuallyExclusive("portal", "check-ca")
	cmd.MarkFlagsMutuallyExclusive("portal", "client-ca")
	return cmd
}
