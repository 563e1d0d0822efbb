package main

import (
	"log/slog"

	"github.com/spf13/cobra"
)

func addLogFlags(root *cobra.Command) {
	flags := root.PersistentFlags()
	flags.Var(oneOf(new(string), "LEVEL", "debug", "info", "warn", "error").withDefault("info"), "log-level", "debug, info, warn or error")
	flags.Var(oneOf(new(string), "FORMAT", "text", "json").withDefault("text"), "log-format", "text or json")
}

func newLogger(cmd *cobra.Command) *slog.Logger {
	var level slog.Level
	_ = level.UnmarshalText([]byte(cmd.Flag("log-level").Value.String())) // The flag takes only slog's names.
	options := &slog.HandlerOptions{Level: level}
	if cmd.Flag("log-format").Value.String() == "json" {
		return slog.New(slog.NewJSONHandler(cmd.ErrOrStderr(), options))
	}
	return slog.New(slog.NewTextHandler(cmd.ErrOrStderr(), options))
}
