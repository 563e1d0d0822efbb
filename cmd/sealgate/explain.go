package main

import (
	"errors"
	"fmt"
	"time"

	"github.com/spf13/cobra"

	"github.com/sealgate/sealgate/authserver/explain"
)

func newExplainCommand() *cobra.Command {
	var question explain.Question
	var path, namespace string
	cmd := &cobra.Command{
		Use:   "explain URL",
		Short: "Show how a request would be decided, and why",
		Long: `Runs the check's own code on a made-up request, and prints the policy, each rule
tried, and the reason. Credentials are taken as valid, and nothing is changed.

It reads what is in force in the cluster, which takes the right to list Secrets
in Sealgate's namespace. With --config it reads manifests instead.`,
		Example: `  sealgate explain https://shop.example.com/admin --user alice
  sealgate explain https://shop.example.com/admin --user bob --groups ops --config ./manifests
  sealgate explain https://shop.example.com/api -X POST --device-type kiosk --address 192.0.2.7`,
		Args: func(_ *cobra.Command, args []string) error {
			if len(args) != 1 {
				return errors.New("explain needs one URL, such as https://app.example.com/admin")
			}
			return nil
		},
		RunE: func(cmd *cobra.Command, args []string) error {
			config, err := configToExplain(cmd, path, namespace)
			if err != nil {
				return err
			}
			question.URL = args[0]
			answer, err := config.Ask(question, time.Now())
			if err == nil {
				_, err = fmt.Fprint(cmd.OutOrStdout(), answer)
			}
			return err
		},
	}
	namespaceFlag(cmd, &namespace)
	flags := cmd.Flags()
	flags.Var(oneValue(&path, "PATH", notEmpty), "config", "folder or file of manifests to read instead of a cluster")
	flags.StringVarP(&question.Method, "method", "X", "GET", "the request's `METHOD`")
	flags.StringArrayVarP(&question.Headers, "header", "H", nil, `a header of the request, as "Name: value"; may be repeated`)
	flags.StringVar(&question.Address, "address", "", "the client's IP address")
	flags.StringVar(&question.User, "user", "", "who is signed in, with the source's prefix; unset means nobody")
	flags.StringSliceVar(&question.Groups, "groups", nil, "the user's groups; unset means those in the Realm's lists of users")
	flags.StringVar(&question.Email, "email", "", "the user's email address; unset means the listed one")
	flags.StringVar(&question.Source, "source", "", "the user's identity source; unset means the one that lists the user")
	flags.BoolVar(&question.PrivateComputer, "private-computer", false, "the user signed in on a private computer")
	flags.BoolVar(&question.KnownDevice, "known-device", false, "the user signed in on a private computer that they trust")
	flags.BoolVar(&question.SecondFactor, "second-factor", false, "the user has just passed a second factor")
	flags.StringVar(&question.DeviceType, "device-type", "", "the type of device; unset means what the request claims, or else browser")
	flags.StringVar(&question.Device, "device", "", "the name that the device's credential proves, such as SN-1042")
	return cmd
}

func configToExplain(cmd *cobra.Command, path, namespace string) (explain.Config, error) {
	if path != "" {
		return explain.FromFiles(path, namespace, time.Now())
	}
	cluster, err := loadKubeconfig()
	if err != nil {
		return explain.Config{}, fmt.Errorf("%w; to read manifests instead, give --config", err)
	}
	return explain.FromCluster(cmd.Context(), cluster, namespace)
}
