package main

import (
	"context"
	"errors"
	"fmt"
	"slices"
	"strings"

	"github.com/spf13/cobra"

	"github.com/sealgate/sealgate/authserver/admin"
)

// adminFlags are those of every admin command.
type adminFlags struct {
	database databaseFlags
	format   admin.Format
	who      admin.Who
}

func newAdminCommand() *cobra.Command {
	var flags adminFlags
	cmd := &cobra.Command{
		Use:   "admin COMMAND",
		Short: "List and change users' sign-ins, devices, locks and factors, and back them up",
		Long: `Works on the server's database, while the server runs. Changes are in force within
a second, and appear in the server's audit log. Only restore and move create a database.

USER is a name as X-Auth-User shows it, or as the user types it.`,
		Example: `  sealgate admin users --data ./data
  kubectl exec -n sealgate deploy/sealgate-server -- sealgate admin lock alice`,
	}
	flags.database.addTo(cmd.PersistentFlags(), "the server's data folder")
	cmd.PersistentFlags().VarP(oneOf(&flags.format, "FORMAT", admin.Table, admin.JSON).withDefault("table"), "output", "o", "table or json")
	return group(cmd, slices.Concat(flags.listCommands(), flags.changeCommands(), flags.backupCommands())...)
}

// oneAdminArgument allows none if the command's usage has it in brackets.
func oneAdminArgument(cmd *cobra.Command, args []string) error {
	// An empty argument is an unset variable, and must not mean everyone.
	if len(args) == 1 && args[0] != "" || len(args) == 0 && strings.Contains(cmd.Use, "[") {
		return nil
	}
	return fmt.Errorf("usage: sealgate admin %s, as in:\n%s", cmd.Use, cmd.Example)
}

func (f *adminFlags) open(cmd *cobra.Command) (*admin.Admin, error) {
	return admin.Open(cmd.Context(), f.database.url(), f.database.dataDir)
}

func (f *adminFlags) report(cmd *cobra.Command, output admin.Output, err error) error {
	if err != nil {
		return err
	}
	return f.format.Write(cmd.OutOrStdout(), cmd.ErrOrStderr(), output)
}

// runAdmin opens the database, acts and prints. A command has at most one argument.
func runAdmin[O admin.Output](f *adminFlags, cmd *cobra.Command, act func(*admin.Admin, context.Context, string) (O, error)) *cobra.Command {
	cmd.Args = oneAdminArgument
	cmd.RunE = func(cmd *cobra.Command, args []string) (err error) {
		a, err := f.open(cmd)
		if err != nil {
			return err
		}
		defer func() { err = errors.Join(err, a.Close()) }()
		output, err := act(a, cmd.Context(), strings.Join(args, ""))
		return f.report(cmd, output, err)
	}
	return cmd
}

// runAdminOnUser is runAdmin for a command whose argument is a user.
func runAdminOnUser[O admin.Output](f *adminFlags, cmd *cobra.Command, act func(*admin.Admin, context.Context, admin.Who) (O, error)) *cobra.Command {
	cmd.Flags().StringVar(&f.who.Source, "source", "", "the identity source's name in the Realm")
	return runAdmin(f, cmd, func(a *admin.Admin, ctx context.Context, name string) (O, error) {
		f.who.Name = name
		return act(a, ctx, f.who)
	})
}
