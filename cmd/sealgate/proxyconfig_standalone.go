package main

import (
	"errors"

	"github.com/spf13/cobra"

	"github.com/sealgate/sealgate/controllers/wiring"
)

// standaloneFlags are for a proxy whose whole route is printed, from its listener to the app.
type standaloneFlags struct {
	proxyFlags
	listen   wiring.Listener
	tls      wiring.KeyPair
	upstream wiring.Peer
	checkCA  wiring.File
	clientCA wiring.File
}

func (s *standaloneFlags) addTo(cmd *cobra.Command) {
	s.proxyFlags.addTo(cmd)
	flags := cmd.Flags()
	flags.Var(oneValue(&s.upstream.Upstream, "URL", wiring.ParseUpstream), "upstream", "where the proxy reaches the app")
	flags.Var(oneValue(&s.upstream.CA, "FILE", wiring.ParseFile), "upstream-ca", "certificates that verify an https upstream")
	flags.Var(oneValue(&s.checkCA, "FILE", wiring.ParseFile), "check-ca", "certificates that verify Sealgate's --check-tls-cert; without them, checks use no TLS")
	flags.Var(oneValue(&s.clientCA, "FILE", wiring.ParseFile), "client-ca", "certificates that verify clients', for the clientCertificate module")
	flags.Var(oneValue(&s.listen, "[IP:]PORT", wiring.ParseListener), "listen", "where the proxy listens (default 443, or 80 for plain HTTP)")
	flags.Var(oneValue(&s.tls.Certificate, "FILE", wiring.ParseFile), "tls-cert", "the certificate chain for the hosts")
	flags.Var(oneValue(&s.tls.Key, "FILE", wiring.ParseFile), "tls-key", "the certificate's private key")
	for _, appOnly := range []string{"upstream", "upstream-ca", "check-ca", "client-ca"} {
		cmd.MarkFlagsMutuallyExclusive("portal", appOnly)
	}
}

func (s *standaloneFlags) appSite(cmd *cobra.Command) (wiring.Site, error) {
	if !cmd.Flags().Changed("upstream") {
		return wiring.Site{}, errors.New("say where the app is, such as --upstream http://127.0.0.1:3000, or give --portal")
	}
	return s.site(cmd.Context())
}
