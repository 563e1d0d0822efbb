// Command sealgate is the operator, the auth server and their tools.
package main

import (
	"context"
	"fmt"
	"os"
	"os/signal"
	"syscall"

	"github.com/spf13/cobra"
)

func main() {
	ctx, stop := signal.NotifyContext(context.Background(), os.Interrupt, syscall.SIGTERM)
	// A second signal ends the process at once.
	context.AfterFunc(ctx, stop)
	if err := newRootCommand().ExecuteContext(ctx); err != nil {
		fmt.Fprintln(os.Stderr, "sealgate:", err)
		os.Exit(1)
	}
}

func newRootCommand() *cobra.Command {
	root := &cobra.Command{
		Use:           "sealgate",
		Short:         "Sign-in in front of any app behind a proxy",
		Example:       "  sealgate demo\n  sealgate validate ./manifests\n  sealgate help serve",
		SilenceUsage:  true,
		SilenceErrors: true,
	}
	addLogFlags(root)
	root.AddCommand(
		newDemoCommand(),
		newOperatorCommand(),
		newServeCommand(),
		newAdminCommand(),
		newValidateCommand(),
		newExplainCommand(),
		newDoctorCommand(),
		newProxyConfigCommand(),
		newUnwireCommand(),
		newDeviceTokenCommand(),
		newHashPasswordCommand(),
		newVersionCommand(root),
	)
	root.SetFlagErrorFunc(flagError)
	addHelpCommand(root)
	addCompletionCommand(root)
	completeFlags(root)
	return root
}
