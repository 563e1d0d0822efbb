package main

import (
	"fmt"
	"net"

	"github.com/spf13/cobra"

	"github.com/sealgate/sealgate/controllers"
)

func newOperatorCommand() *cobra.Command {
	var config controllers.Config
	var adminAddr string
	var service serviceFlags
	cmd := &cobra.Command{
		Use:   "operator",
		Short: "Compile the cluster's resources into Secrets, rotate keys, and wire routes",
		Long: `Watches Sealgate's resources in every namespace, and keeps one compiled
Secret for each in Sealgate's namespace, where "sealgate serve" reads them.
Each resource's Ready condition says whether it is in force, and if not, why.

The cluster is the one in KUBECONFIG or ~/.kube/config, or else the pod's own.`,
		Example: `  kubectl create namespace sealgate
  kubectl apply -f config/crd -f config/rbac
  sealgate operator --admin-addr 127.0.0.1:9091`,
		Args: noArguments,
		RunE: func(cmd *cobra.Command, _ []string) (err error) {
			if config.Service, err = service.in(config.Namespace); err != nil {
				return err
			}
			if config.Cluster, err = loadKubeconfig(); err != nil {
				return err
			}
			if config.Admin, err = net.Listen("tcp", adminAddr); err != nil {
				return fmt.Errorf("%w: choose another --admin-addr", err)
			}
			config.Logger = newLogger(cmd)
			return controllers.Run(cmd.Context(), config)
		},
	}
	namespaceFlag(cmd, &config.Namespace)
	cmd.Flags().StringVar(&adminAddr, "admin-addr", ":9091", "`[IP]:PORT` for /metrics, /healthz and /readyz")
	cmd.Flags().BoolVar(&config.LeaderElect, "leader-elect", true, "wait for the Lease before writing; turn off only if no other operator can run")
	cmd.Flags().BoolVar(&config.Wire, "wire", true, "configure the proxies of the Ingresses and HTTPRoutes that AuthPolicies name")
	service.addTo(cmd)
	return cmd
}
