package main

import (
	"fmt"
	"strings"

	"github.com/spf13/cobra"
)

// group makes cmd a command that only holds others. Left to cobra, it would
// answer a mistake with its help, on standard output and with the status 0.
func group(cmd *cobra.Command, commands ...*cobra.Command) *cobra.Command {
	cmd.AddCommand(commands...)
	cmd.Args = cobra.ArbitraryArgs
	cmd.RunE = func(cmd *cobra.Command, args []string) error {
		if len(args) > 0 {
			return noSuchCommand(cmd, args[0])
		}
		return fmt.Errorf("name a command: %s", commandNames(cmd))
	}
	return cmd
}

func noSuchCommand(parent *cobra.Command, name string) error {
	return fmt.Errorf("%s has no command %q; it has %s", parent.Name(), name, commandNames(parent))
}

func commandNames(parent *cobra.Command) string {
	var names []string
	for _, cmd := range parent.Commands() {
		if cmd.IsAvailableCommand() {
			names = append(names, cmd.Name())
		}
	}
	return strings.Join(names, ", ")
}

// noArguments is cobra.NoArgs, which would call the argument an unknown command.
func noArguments(cmd *cobra.Command, args []string) error {
	if len(args) > 0 {
		return withHelp(cmd, fmt.Errorf("%s takes no arguments, but was given %q", cmd.Name(), args[0]))
	}
	return nil
}

func flagError(cmd *cobra.Command, err error) error {
	// After a mistyped command, the flag is unknown only because the command is.
	if cmd.HasSubCommands() && cmd.Flags().NArg() > 0 {
		return noSuchCommand(cmd, cmd.Flags().Arg(0))
	}
	return withHelp(cmd, err)
}

func withHelp(cmd *cobra.Command, err error) error {
	return fmt.Errorf(`%w; see "%s --help"`, err, cmd.CommandPath())
}

// addHelpCommand adds cobra's, and makes it fail for a command that does not exist.
func addHelpCommand(root *cobra.Command) {
	root.InitDefaultHelpCmd()
	help, _, _ := root.Find([]string{"help"})
	help.Example = "  sealgate help admin lock"
	help.Args = func(_ *cobra.Command, path []string) error {
		cmd, rest, err := root.Find(path)
		if err == nil && len(rest) > 0 && cmd.HasSubCommands() {
			return noSuchCommand(cmd, rest[0])
		}
		return err
	}
}
