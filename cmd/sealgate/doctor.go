package main

import (
	"cmp"
	"time"

	"github.com/spf13/cobra"

	"github.com/sealgate/sealgate/controllers/doctor"
)

func newDoctorCommand() *cobra.Command {
	var namespace string
	var service serviceFlags
	var options doctor.Options
	cmd := &cobra.Command{
		Use:   "doctor",
		Short: "Say what is wrong with Sealgate in a cluster, and how to fix it",
		Long: `Report resources that are not Ready, routes that are open or have no /.sealgate/
route, keys that are running out, and an operator or server that is down. The exit
status is 1 if there is a problem, or if the cluster could not be read.

It changes nothing and needs no operator. It lists resources and routes in every
namespace, and the compiled Secrets in Sealgate's, which it never prints. The
cluster is the one in KUBECONFIG or ~/.kube/config.`,
		Example: `  sealgate doctor
  sealgate doctor --namespace auth --external-portal`,
		Args: noArguments,
		RunE: func(cmd *cobra.Command, _ []string) (err error) {
			if options.Service, err = service.in(namespace); err != nil {
				return err
			}
			config, err := loadKubeconfig()
			if err != nil {
				return err
			}
			cluster, err := doctor.Gather(cmd.Context(), config, namespace)
			if err != nil {
				return err
			}
			report := doctor.Examine(cluster, options, time.Now())
			return cmp.Or(report.Render(cmd.OutOrStdout()), report.Err())
		},
	}
	namespaceFlag(cmd, &namespace)
	service.addTo(cmd)
	cmd.Flags().BoolVar(&options.ExternalPortal, "external-portal", false, "something other than an Ingress or HTTPRoute serves the portal's host")
	return cmd
}
