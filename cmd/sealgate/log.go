package main

import (
	"errors"
	"log/slog"

	"github.com/spf13/cobra"
)

type logLevel struct{ slog.Level }

func (*logLevel) Type() string { return "level" }

func (l *logLevel) Set(name string) error {
	if l.UnmarshalText([]byte(name)) != nil {
		return errors.New("must be debug, info, warn or error")
	}
	return nil
}

type logFormat string

const (
	logText logFormat = "text"
	logJSON logFormat = "json"
)

func (*logFormat) Type() string     { return "format" }
func (f *logFormat) String() string { return string(*f) }

func (f *logFormat) Set(name string) error {
	if *f = logFormat(name); *f != logText && *f != logJSON {
		return errors.New("must be text or json")
	}
	return nil
}

func addLogFlags(root *cobra.Command) {
	format := logText
	root.PersistentFlags().Var(&logLevel{}, "log-level", "debug, info, warn or error")
	root.PersistentFlags().Var(&format, "log-format", "text or json")
}

func newLogger(cmd *cobra.Command) *slog.Logger {
	options := &slog.HandlerOptions{Level: cmd.Flag("log-level").Value.(*logLevel).Level}
	if logFormat(cmd.Flag("log-format").Value.String()) == logJSON {
		return slog.New(slog.NewJSONHandler(cmd.ErrOrStderr(), options))
	}
	return slog.New(slog.NewTextHandler(cmd.ErrOrStderr(), options))
}
