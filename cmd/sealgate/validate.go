package main

import (
	"errors"
	"fmt"
	"slices"
	"strings"
	"time"

	"github.com/spf13/cobra"

	"github.com/sealgate/sealgate/api/v1alpha1"
	"github.com/sealgate/sealgate/internal/manifest"
)

func newValidateCommand() *cobra.Command {
	var namespace string
	cmd := &cobra.Command{
		Use:   "validate PATH...",
		Short: "Check manifests without a cluster",
		Long: `Check manifests against the schema and rules of the API server, and compile them.

Each PATH is a file, a folder (its .yaml, .yml and .json files, at any depth) or
"-" for standard input. Together they are one configuration. Every problem is
listed with its file, line, resource, field and fix, and the exit status is 1.

Without a Realm, the input is taken for a part of a configuration, such as one
app's AuthPolicy, and the output says what could not be checked.`,
		Example: `  sealgate validate config/samples
  kubectl kustomize deploy | sealgate validate -`,
		ValidArgsFunction: completeManifests,
		Args: func(_ *cobra.Command, paths []string) error {
			if len(paths) == 0 {
				return errors.New(`validate needs a file, a folder, or "-" for standard input`)
			}
			return nil
		},
		RunE: func(cmd *cobra.Command, paths []string) error {
			files, err := untilInterrupted(cmd.Context(), func() ([]*manifest.File, error) {
				return manifest.ParsePaths(paths, cmd.InOrStdin(), namespace), nil
			})
			if err != nil {
				return err
			}
			set, problems := manifest.Merge(files, namespace, nil)
			if problems = slices.Concat(problems, set.Check(time.Now())).Sorted(); len(problems) > 0 {
				fmt.Fprintln(cmd.ErrOrStderr(), problems)
				return fmt.Errorf("found %s", countOf(len(problems), "problem"))
			}
			if set.Len() == 0 {
				return fmt.Errorf("no Sealgate resources in %s: expected apiVersion sealgate.io/v1alpha1, which in a folder must be in .yaml, .yml or .json files", strings.Join(paths, ", "))
			}
			_, err = fmt.Fprint(cmd.OutOrStdout(), verdictOn(set))
			return err
		},
	}
	namespaceFlag(cmd, &namespace)
	return cmd
}

// verdictOn says what was checked of a set that has no problems, and what could not be.
func verdictOn(set *manifest.Set) string {
	verdict := "No problems in " + countOf(set.Len(), "resource") + ".\n"
	if len(set.Resources.Realms) == 0 {
		verdict += "Not checked, since the input has no Realm: that each host lies in a TrustedDomain which allows\n" +
			"its namespace, is not the portal's, and is not held by another policy.\n"
	}
	if slices.ContainsFunc(set.Resources.AuthPolicies, func(p *v1alpha1.AuthPolicy) bool { return len(p.Spec.TargetRefs) > 0 }) {
		verdict += "Not checked: the routes in targetRefs, and their hosts. They need the operator, and\n" +
			"\"sealgate serve --config\" refuses them.\n"
	}
	return verdict
}

func countOf(n int, noun string) string {
	if n != 1 {
		noun += "s"
	}
	return fmt.Sprintf("%d %s", n, noun)
}
