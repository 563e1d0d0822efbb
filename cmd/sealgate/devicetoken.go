package main

import (
	"errors"
	"fmt"
	"text/tabwriter"
	"time"

	"github.com/spf13/cobra"
	coreclient "k8s.io/client-go/kubernetes/typed/core/v1"

	"github.com/sealgate/sealgate/internal/devicetoken/provision"
)

// tokenSecret is the flags that say where tokens are kept.
type tokenSecret struct{ namespace, name, file string }

func newDeviceTokenCommand() *cobra.Command {
	cmd := &cobra.Command{
		Use:   "device-token",
		Short: "Provision and withdraw the tokens of devices, and API keys",
		Long: `Keep the Secret that a deviceToken module names. It holds a hash of each token,
and the serial number that the token proves.

The Secret is in the cluster of KUBECONFIG or ~/.kube/config, or with --file in a
manifest of its own, for "sealgate serve --config" or for a Git repository.`,
		Example: `  sealgate device-token create SN-1042 --secret kiosk-tokens
  sealgate device-token withdraw SN-1042 --secret kiosk-tokens --file my-config/kiosk-tokens.yaml`,
	}
	return group(cmd, newCreateTokenCommand(), newListTokensCommand(), newWithdrawTokenCommand())
}

// onTokenSecret gives a command the flags, and has it run on the Secret that they name.
func onTokenSecret(cmd *cobra.Command, run func(secret provision.Secret, args []string) error) {
	var where tokenSecret
	namespaceFlag(cmd, &where.namespace)
	cmd.Flags().Var(oneValue(&where.name, "NAME", parseObjectName), "secret", "the Secret's name, as in the module's secretName")
	cmd.Flags().Var(oneValue(&where.file, "FILE", notEmpty), "file", "the Secret's manifest, instead of the cluster")
	cmd.RunE = func(_ *cobra.Command, args []string) error {
		secret, err := where.open()
		if err != nil {
			return err
		}
		return run(secret, args)
	}
}

func (s tokenSecret) open() (provision.Secret, error) {
	if s.name == "" {
		return nil, errors.New("name the module's Secret, such as --secret kiosk-tokens")
	}
	if s.file != "" {
		return provision.InFile{Path: s.file, Namespace: s.namespace, Name: s.name}, nil
	}
	cluster, err := loadKubeconfig()
	if err != nil {
		return nil, err
	}
	cluster.Timeout = 30 * time.Second
	api, err := coreclient.NewForConfig(cluster)
	if err != nil {
		return nil, err
	}
	return provision.InCluster{Secrets: api.Secrets(s.namespace), Name: s.name}, nil
}

func oneSerialNumber(_ *cobra.Command, args []string) error {
	if len(args) != 1 {
		return errors.New("give one serial number, or a name for an API key, such as SN-1042")
	}
	return nil
}

func newCreateTokenCommand() *cobra.Command {
	cmd := &cobra.Command{
		Use:   "create SERIAL",
		Short: "Print a new token, which works beside any that the device has",
		Example: `  sealgate device-token create SN-1042 --secret kiosk-tokens
  sealgate device-token create ci --secret api-keys --expires-in 2160h --file my-config/api-keys.yaml`,
		Args: oneSerialNumber,
	}
	lifetime := cmd.Flags().Duration("expires-in", 0, "how long the token works, such as 8760h (default: until it is withdrawn)")
	onTokenSecret(cmd, func(secret provision.Secret, args []string) error {
		var expiresAt time.Time
		if cmd.Flags().Changed("expires-in") {
			if *lifetime < time.Second {
				return errors.New("--expires-in must be at least 1s")
			}
			expiresAt = time.Now().Add(*lifetime)
		}
		token, record, err := provision.Create(cmd.Context(), secret, args[0], expiresAt)
		if err != nil {
			return err
		}
		fmt.Fprintf(cmd.ErrOrStderr(), "Token %s for %s. It cannot be shown again.\n", record.ID(), record.Serial)
		_, err = fmt.Fprintln(cmd.OutOrStdout(), token)
		return err
	})
	return cmd
}

func newListTokensCommand() *cobra.Command {
	cmd := &cobra.Command{
		Use:     "list",
		Short:   "List the serial number, id and expiry of each token",
		Example: "  sealgate device-token list --secret kiosk-tokens",
		Args:    noArguments,
	}
	onTokenSecret(cmd, func(secret provision.Secret, _ []string) error {
		records, err := provision.List(cmd.Context(), secret)
		if err != nil {
			return err
		}
		table := tabwriter.NewWriter(cmd.OutOrStdout(), 0, 0, 2, ' ', 0)
		fmt.Fprintln(table, "SERIAL\tID\tEXPIRES")
		for _, record := range records {
			expires := "never"
			if !record.ExpiresAt.IsZero() {
				expires = record.ExpiresAt.Format(time.RFC3339)
			}
			fmt.Fprintf(table, "%s\t%s\t%s\n", record.Serial, record.ID(), expires)
		}
		return table.Flush()
	})
	return cmd
}

func newWithdrawTokenCommand() *cobra.Command {
	cmd := &cobra.Command{
		Use:   "withdraw SERIAL",
		Short: "End a device's tokens",
		Example: `  sealgate device-token withdraw SN-1042 --secret kiosk-tokens
  sealgate device-token withdraw SN-1042 --secret kiosk-tokens --id c7635f1074bd`,
		Args: oneSerialNumber,
	}
	var id string
	cmd.Flags().Var(oneValue(&id, "ID", notEmpty), "id", "end only this one, as after a rotation")
	onTokenSecret(cmd, func(secret provision.Secret, args []string) error {
		removed, err := provision.Withdraw(cmd.Context(), secret, args[0], id)
		if err == nil {
			_, err = fmt.Fprintf(cmd.OutOrStdout(), "Withdrew %s of %s.\n", countOf(removed, "token"), args[0])
		}
		return err
	})
	return cmd
}
