package main

import (
	"fmt"
	"os"

	"github.com/spf13/cobra"

	"github.com/sealgate/sealgate/authserver/admin"
)

// standardStream as a file's name means standard input or output.
const standardStream = "-"

func (f *adminFlags) backupCommands() []*cobra.Command {
	return []*cobra.Command{f.backupCommand(), f.restoreCommand(), f.moveCommand()}
}

func (f *adminFlags) backupCommand() *cobra.Command {
	return &cobra.Command{
		Use:   "backup FILE",
		Short: "Write the whole database to a new file, while the server runs",
		Long: `Writes the whole database, as it is at one moment, to a new file that only you can
read, or for "-" to standard output. The realm key is not in it: keep that too.`,
		Example:           "  sealgate admin backup sealgate.backup\n  sealgate admin backup - | gzip > sealgate.backup.gz",
		ValidArgsFunction: firstOnly(completeFiles),
		Args:              oneAdminArgument,
		RunE: func(cmd *cobra.Command, args []string) error {
			a, err := f.open(cmd)
			if err != nil {
				return err
			}
			defer a.Close()
			if args[0] != standardStream {
				copied, err := a.BackupToFile(cmd.Context(), args[0])
				return f.report(cmd, copied, err)
			}
			copied, err := a.Backup(cmd.Context(), cmd.OutOrStdout())
			if err != nil {
				return err
			}
			return f.format.Write(cmd.ErrOrStderr(), cmd.ErrOrStderr(), copied)
		},
	}
}

func (f *adminFlags) restoreCommand() *cobra.Command {
	var keepSignIns bool
	cmd := &cobra.Command{
		Use:   "restore FILE",
		Short: "Fill a new or empty database from a backup",
		Long: `Fills a new or empty database from a backup, or for "-" from standard input, wholly
or not at all. Everyone must sign in again, since any of the backup's sign-ins may
have been ended after it was taken.`,
		Example:           "  sealgate admin restore sealgate.backup --data ./new-data",
		ValidArgsFunction: firstOnly(completeFiles),
		Args:              oneAdminArgument,
		RunE: func(cmd *cobra.Command, args []string) error {
			in := cmd.InOrStdin()
			if args[0] != standardStream {
				file, err := os.Open(args[0])
				if err != nil {
					return fmt.Errorf("nothing was restored: %w", err)
				}
				defer file.Close()
				in = file
			}
			copied, err := f.target().Restore(cmd.Context(), in, keepSignIns)
			return f.report(cmd, copied, err)
		},
	}
	cmd.Flags().BoolVar(&keepSignIns, "keep-sign-ins", false, "keep the backup's sign-ins; safe only if no server has run since it was taken")
	return cmd
}

func (f *adminFlags) moveCommand() *cobra.Command {
	return &cobra.Command{
		Use:   "move OLD-DATABASE",
		Short: "Fill a new or empty database from another, as from SQLite to PostgreSQL",
		Long: `Copies everything from OLD-DATABASE into the one that --database or SEALGATE_DATABASE
names, wholly or not at all. Nobody is signed out, and the old database is left as
it is. Stop its server first: what that writes afterwards is not moved.`,
		Example:           "  SEALGATE_DATABASE=postgres://sealgate@db/sealgate sealgate admin move sqlite:data/sealgate.db",
		ValidArgsFunction: firstOnly(completeDatabases),
		Args:              oneAdminArgument,
		RunE: func(cmd *cobra.Command, args []string) error {
			if f.database.url() == "" {
				return fmt.Errorf("name the new database with --database or %s; the argument is the old one", databaseVariable)
			}
			copied, err := f.target().Move(cmd.Context(), args[0])
			return f.report(cmd, copied, err)
		},
	}
}

func (f *adminFlags) target() admin.Target {
	return admin.Target{DatabaseURL: f.database.url(), DataDir: f.database.dataDir}
}
