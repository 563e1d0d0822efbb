package main

import (
	"fmt"
	"runtime"
	"runtime/debug"

	"github.com/spf13/cobra"
)

// version is set by the linker: -ldflags "-X main.version=v1.2.3".
var version string

// newVersionCommand also gives root its --version flag.
func newVersionCommand(root *cobra.Command) *cobra.Command {
	root.Version = fullVersion()
	return &cobra.Command{
		Use:     "version",
		Short:   "Print the version",
		Long:    "Print Sealgate's version, the Go release that built it, and the platform.",
		Example: "  sealgate version",
		Args:    noArguments,
		RunE: func(cmd *cobra.Command, _ []string) error {
			_, err := fmt.Fprintln(cmd.OutOrStdout(), "sealgate version", root.Version)
			return err
		},
	}
}

func fullVersion() string {
	release := version
	if info, ok := debug.ReadBuildInfo(); ok && release == "" {
		release = info.Main.Version
	}
	if release == "" {
		release = "(devel)"
	}
	return fmt.Sprintf("%s %s %s/%s", release, runtime.Version(), runtime.GOOS, runtime.GOARCH)
}
