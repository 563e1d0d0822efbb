package main

import (
	"errors"

	"github.com/spf13/cobra"

	"github.com/sealgate/sealgate/controllers/wiring"
)

// routeFlags are for a proxy whose whole route is printed, from its listener to the app.
type routeFlags struct {
	proxyFlags
	tls      wiring.KeyPair
	upstream wiring.Peer
	checkCA  wiring.File
	clientCA wiring.File
}

func (r *routeFlags) addTo(cmd *cobra.Command) {
	r.proxyFlags.addTo(cmd)
	flags := cmd.Flags()
	flags.Var(oneValue(&r.upstream.Upstream, "URL", wiring.ParseUpstream), "upstream", "where the proxy reaches the app")
	flags.Var(oneValue(&r.upstream.CA, "FILE", wiring.ParseFile), "upstream-ca", "certificates that verify an https upstream")
	flags.Var(oneValue(&r.checkCA, "FILE", wiring.ParseFile), "check-ca", "certificates that verify Sealgate's --check-tls-cert; without them, checks use no TLS")
	flags.Var(oneValue(&r.clientCA, "FILE", wiring.ParseFile), "client-ca", "certificates that verify clients', for the clientCertificate module")
	flags.Var(oneValue(&r.tls.Certificate, "FILE", wiring.ParseFile), "tls-cert", "the certificate chain for the hosts")
	flags.Var(oneValue(&r.tls.Key, "FILE", wiring.ParseFile), "tls-key", "the certificate's private key")
	for _, appOnly := range []string{"upstream", "upstream-ca", "check-ca", "client-ca"} {
		cmd.MarkFlagsMutuallyExclusive("portal", appOnly)
	}
}

func (r *routeFlags) appSite(cmd *cobra.Command) (wiring.Site, error) {
	if !cmd.Flags().Changed("upstream") {
		return wiring.Site{}, errors.New("say where the app is, such as --upstream http://127.0.0.1:3000, or give --portal")
	}
	return r.site(cmd.Context())
}

// standaloneFlags add one address for each listener. nginx takes lists instead.
type standaloneFlags struct {
	routeFlags
	listen   wiring.Listener
	sealgate wiring.Endpoints
}

func (s *standaloneFlags) addTo(cmd *cobra.Command) {
	s.routeFlags.addTo(cmd)
	flags := cmd.Flags()
	flags.Var(oneValue(&s.listen, "[IP:]PORT", wiring.ParseListener), "listen", "where the proxy listens (default 443, or 80 for plain HTTP)")
	flags.Var(oneValue(&s.sealgate.Check, "HOST:PORT", wiring.ParseAddress).withDefault(":9000"), "check-addr", "where the proxy reaches Sealgate's check listener")
	flags.Var(oneValue(&s.sealgate.Portal, "HOST:PORT", wiring.ParseAddress).withDefault(":8080"), "portal-addr", "where the proxy reaches Sealgate's portal listener")
}
