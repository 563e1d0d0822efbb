package main

import (
	"cmp"
	"errors"
	"fmt"
	"time"

	"github.com/spf13/cobra"
	"k8s.io/client-go/dynamic"

	"github.com/sealgate/sealgate/controllers/wiring"
	"github.com/sealgate/sealgate/controllers/wiring/wirer"
)

func newUnwireCommand() *cobra.Command {
	var namespace string
	var options wirer.UnwireOptions
	cmd := &cobra.Command{
		Use:   "unwire KIND/NAME...",
		Short: "Open an Ingress or HTTPRoute that a deleted AuthPolicy has left denying",
		Long: `Remove what the operator added to make a route's proxy ask Sealgate. The route
is then open to everyone. Other annotations and middlewares stay.

While a policy exists, remove the route from its targetRefs instead. This command
needs no operator, and rights in the route's namespace only. The cluster is the
one in KUBECONFIG or ~/.kube/config.`,
		Example: `  sealgate unwire --namespace shop ingress/web
  sealgate unwire --namespace shop httproute/web httproute/api --dry-run`,
		ValidArgsFunction: completePrefixes("ingress/", "httproute/"),
		Args: func(_ *cobra.Command, routes []string) error {
			if len(routes) == 0 {
				return errors.New("name the routes to open, such as ingress/web or httproute/web")
			}
			return nil
		},
		RunE: func(cmd *cobra.Command, routes []string) error {
			// Without a kubeconfig there is no namespace in it, and loadKubeconfig says what is wrong.
			current, _, _ := kubeconfig().Namespace()
			var targets []wiring.Target
			for _, route := range routes {
				target, err := wiring.ParseTarget(cmp.Or(namespace, current, "default"), route)
				if err != nil {
					return err
				}
				targets = append(targets, target)
			}
			return unwire(cmd, targets, options)
		},
	}
	cmd.Flags().VarP(oneValue(&namespace, "NAME", parseNamespace), "namespace", "n", "the routes' namespace (default: that of the kubeconfig's context)")
	cmd.Flags().BoolVar(&options.Force, "force", false, "go ahead though a policy lists the route, as after an uninstall")
	cmd.Flags().BoolVar(&options.DryRun, "dry-run", false, "say what would be opened, and change nothing")
	return cmd
}

func unwire(cmd *cobra.Command, targets []wiring.Target, options wirer.UnwireOptions) error {
	cluster, err := loadKubeconfig()
	if err != nil {
		return err
	}
	cluster.Timeout = 30 * time.Second
	api, err := dynamic.NewForConfig(cluster)
	if err != nil {
		return err
	}
	report := "%s no longer asks AuthPolicy %s, and is open.\n"
	if options.DryRun {
		report = "%s would no longer ask AuthPolicy %s, and would be open.\n"
	}
	var errs []error
	for _, target := range targets {
		policy, err := wirer.Unwire(cmd.Context(), api, target, options)
		if err == nil {
			_, err = fmt.Fprintf(cmd.OutOrStdout(), report, target, policy.Name())
		}
		errs = append(errs, err)
	}
	return errors.Join(errs...)
}
