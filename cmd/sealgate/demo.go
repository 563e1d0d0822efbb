package main

import (
	"errors"
	"fmt"
	"os"
	"strconv"

	"github.com/spf13/cobra"

	"github.com/sealgate/sealgate/authserver/demo"
)

func newDemoCommand() *cobra.Command {
	var config demo.Config
	cmd := &cobra.Command{
		Use:   "demo",
		Short: "Try Sealgate in a browser, with nothing else installed",
		Long: `Runs the real server behind a small proxy on loopback, with two sample apps on
unrelated domains and keys that rotate every few seconds. It prints the mail and
the text messages that it would send, and keeps nothing.`,
		Example: "  sealgate demo --port 8000",
		Args:    noArguments,
		RunE: func(cmd *cobra.Command, _ []string) error {
			// Routine lines would push the instructions off the screen.
			if level := cmd.Flag("log-level"); !level.Changed {
				_ = level.Value.Set("warn")
			}
			config.Logger = newLogger(cmd)
			config.Ready = func(guide demo.Guide) { fmt.Fprint(cmd.OutOrStdout(), guide.Instructions()) }
			config.Sent = func(message demo.Message) { fmt.Fprintf(cmd.OutOrStdout(), "\n%s", message) }
			// It may not be on the PATH. If this fails, the demo assumes that it is.
			config.Program, _ = os.Executable()
			return demo.Run(cmd.Context(), config)
		},
	}
	cmd.Flags().Var(oneValue(&config.Port, "PORT", parsePort).withDefault("8080"), "port", "loopback port to listen on; 0 picks a free one")
	return cmd
}

func parsePort(text string) (uint16, error) {
	port, err := strconv.ParseUint(text, 10, 16)
	if err != nil {
		return 0, errors.New("must be a number from 0 to 65535")
	}
	return uint16(port), nil
}
