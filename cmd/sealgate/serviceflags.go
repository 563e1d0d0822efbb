package main

import (
	"github.com/spf13/cobra"

	"github.com/sealgate/sealgate/controllers/wiring"
)

// serviceFlags say how proxies in a cluster reach Sealgate.
type serviceFlags struct{ name, clusterDomain string }

func (s *serviceFlags) addTo(cmd *cobra.Command) {
	cmd.Flags().StringVar(&s.name, "service", "sealgate", "the Service, in Sealgate's namespace, through which proxies reach the server")
	cmd.Flags().StringVar(&s.clusterDomain, "cluster-domain", wiring.DefaultClusterDomain, "the cluster's DNS domain")
}

func (s *serviceFlags) in(namespace string) (wiring.Service, error) {
	return wiring.ParseService(namespace, s.name, s.clusterDomain)
}
