package main

import (
	"fmt"
	"net"

	"github.com/spf13/cobra"

	"github.com/sealgate/sealgate/authserver"
)

func newServeCommand() *cobra.Command {
	var config authserver.Config
	var database databaseFlags
	listeners := []struct {
		into              *net.Listener
		flag, addr, usage string
	}{
		{&config.Check, "check-addr", ":9000", "`[IP]:PORT` for proxies' checks; never expose it"},
		{&config.GRPC, "grpc-addr", ":9001", "`[IP]:PORT` for Envoy's checks over gRPC, or empty for none; never expose it"},
		{&config.Portal, "portal-addr", ":8080", "`[IP]:PORT` for the portal, and for /.sealgate/ on every protected host"},
		{&config.Admin, "admin-addr", ":9090", "`[IP]:PORT` for /metrics, /healthz and /readyz"},
	}
	cmd := &cobra.Command{
		Use:   "serve",
		Short: "Answer proxies' checks, and serve the sign-in portal",
		Long: `Reads the Secrets that "sealgate operator" compiles, from the cluster in
KUBECONFIG or ~/.kube/config, or else the pod's own. With --config it needs no
cluster: it reads the same manifests from files and rotates keys itself.`,
		Example: `  sealgate serve --config ./manifests --data ./data
  sealgate serve --namespace sealgate --data /var/lib/sealgate`,
		Args: noArguments,
		RunE: func(cmd *cobra.Command, _ []string) (err error) {
			if config.ConfigDir == "" {
				if config.Cluster, err = loadKubeconfig(); err != nil {
					return fmt.Errorf("%w; to run without a cluster, give --config DIR", err)
				}
			}
			for _, l := range listeners {
				if l.into == &config.GRPC && l.addr == "" {
					continue
				}
				if *l.into, err = net.Listen("tcp", l.addr); err != nil {
					return fmt.Errorf("%w: choose another --%s", err, l.flag)
				}
			}
			config.DataDir, config.DatabaseURL = database.dataDir, database.url()
			config.Logger = newLogger(cmd)
			return authserver.Run(cmd.Context(), config)
		},
	}
	namespaceFlag(cmd, &config.Namespace)
	flags := cmd.Flags()
	flags.Var(oneValue(&config.ConfigDir, "DIR", notEmpty), "config", "folder of manifests to follow instead of a cluster")
	database.addTo(flags, "folder for the database, and with --config for the keys")
	flags.StringVar(&config.CheckTLSCert, "check-tls-cert", "", "`FILE` with the certificate chain for the check and gRPC listeners, read again when it changes")
	flags.StringVar(&config.CheckTLSKey, "check-tls-key", "", "`FILE` with the certificate's private key")
	flags.DurationVar(&config.Drain, "drain", 0, "after SIGTERM, report not ready and keep serving for this long")
	for i := range listeners {
		l := &listeners[i]
		flags.StringVar(&l.addr, l.flag, l.addr, l.usage)
	}
	return cmd
}
