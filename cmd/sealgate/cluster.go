package main

import (
	"errors"
	"fmt"

	"github.com/spf13/cobra"
	"k8s.io/client-go/rest"
	"k8s.io/client-go/tools/clientcmd"
)

func namespaceFlag(cmd *cobra.Command, namespace *string) {
	cmd.Flags().VarP(oneValue(namespace, "NAME", parseNamespace).withDefault("sealgate"), "namespace", "n", "Sealgate's own namespace")
}

// kubeconfig finds the cluster as kubectl does.
func kubeconfig() clientcmd.ClientConfig {
	return clientcmd.NewNonInteractiveDeferredLoadingClientConfig(clientcmd.NewDefaultClientConfigLoadingRules(), &clientcmd.ConfigOverrides{})
}

func loadKubeconfig() (*rest.Config, error) {
	cluster, err := kubeconfig().ClientConfig()
	switch {
	case clientcmd.IsEmptyConfig(err):
		return nil, errors.New("no cluster is configured: set KUBECONFIG to a kubeconfig file, or run in a pod")
	case err != nil:
		return nil, fmt.Errorf("%w; check KUBECONFIG", err)
	}
	return cluster, nil
}
