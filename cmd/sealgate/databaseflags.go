package main

import (
	"cmp"
	"os"

	"github.com/spf13/pflag"
)

const databaseVariable = "SEALGATE_DATABASE"

// databaseFlags are shared by serve and admin, so that the same flags name the same database.
type databaseFlags struct{ dataDir, given string }

func (d *databaseFlags) addTo(flags *pflag.FlagSet, dataUsage string) {
	flags.Var(oneValue(&d.dataDir, "DIR", notEmpty).withDefault("sealgate-data"), "data", dataUsage)
	// The variable is not the flag's default, which --help would print.
	flags.StringVar(&d.given, "database", "", "the `DATABASE`, as sqlite:PATH or postgres://USER:PASSWORD@HOST/DATABASE (default $"+databaseVariable+", or else sealgate.db in --data)")
}

// url is empty for the default in dataDir.
func (d *databaseFlags) url() string { return cmp.Or(d.given, os.Getenv(databaseVariable)) }
