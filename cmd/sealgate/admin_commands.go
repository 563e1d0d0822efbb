package main

import (
	"context"
	"time"

	"github.com/spf13/cobra"

	"github.com/sealgate/sealgate/authserver/admin"
)

func (f *adminFlags) listCommands() []*cobra.Command {
	return []*cobra.Command{
		runAdminOnUser(f, &cobra.Command{
			Use:     "users [USER]",
			Short:   "List the users whom the database knows, with their locks and factors",
			Example: "  sealgate admin users\n  sealgate admin users alice -o json",
		}, (*admin.Admin).Users),
		runAdminOnUser(f, &cobra.Command{
			Use:     "sign-ins [USER]",
			Short:   "List the sign-ins that have neither ended nor expired",
			Example: "  sealgate admin sign-ins alice",
		}, (*admin.Admin).SignIns),
		runAdminOnUser(f, &cobra.Command{
			Use:     "devices [USER]",
			Short:   "List trusted and observed devices",
			Example: "  sealgate admin devices alice",
		}, (*admin.Admin).Devices),
	}
}

func (f *adminFlags) changeCommands() []*cobra.Command {
	lock := runAdminOnUser(f, &cobra.Command{
		Use:     "lock USER",
		Short:   "End a user's sign-ins, and refuse new ones",
		Long:    "Ends a user's sign-ins, and refuses new ones until \"sealgate admin unlock\".\nA user who has never signed in needs --source.",
		Example: "  sealgate admin lock alice\n  sealgate admin lock bob --source local",
	}, (*admin.Admin).Lock)

	var validFor time.Duration
	issueCode := runAdminOnUser(f, &cobra.Command{
		Use:   "issue-code USER",
		Short: "Print a one-time code for a user who cannot pass a challenge",
		Long: `Prints a code that passes one challenge, after the user's password. It replaces
any earlier code, and cannot be shown again. A user who has never signed in
needs --source.`,
		Example: "  sealgate admin issue-code alice\n  sealgate admin issue-code bob --source local --valid-for 48h",
	}, func(a *admin.Admin, ctx context.Context, who admin.Who) (*admin.Result, error) {
		return a.IssueCode(ctx, who, validFor)
	})
	issueCode.Flags().DurationVar(&validFor, "valid-for", time.Hour, "how long the code lasts, from 1m to 720h; write days as hours")

	for _, cmd := range []*cobra.Command{lock, issueCode} {
		cmd.Flags().BoolVar(&f.who.NewSource, "new-source", false, "accept a --source that nobody has signed in from, though another source has this user")
	}
	return []*cobra.Command{
		lock,
		issueCode,
		runAdminOnUser(f, &cobra.Command{
			Use:     "unlock USER",
			Short:   "Lift a lock, and forget failed challenges",
			Example: "  sealgate admin unlock alice",
		}, (*admin.Admin).Unlock),
		runAdminOnUser(f, &cobra.Command{
			Use:     "reset-factors USER",
			Short:   "Remove a user's passkeys, authenticator app, questions and codes",
			Example: "  sealgate admin reset-factors alice",
		}, (*admin.Admin).ResetFactors),
		runAdminOnUser(f, &cobra.Command{
			Use:     "forget USER",
			Short:   "Remove a user's devices, factors and sign-ins, so that someone else can have the name",
			Example: "  sealgate admin forget alice",
		}, (*admin.Admin).Forget),
		runAdminOnUser(f, &cobra.Command{
			Use:     "sign-out USER",
			Short:   "End all of a user's sign-ins, and automatic sign-in on their devices",
			Example: "  sealgate admin sign-out alice",
		}, (*admin.Admin).SignOut),
		runAdmin(f, &cobra.Command{
			Use:     "end-sign-in ID",
			Short:   "End one sign-in, and automatic sign-in on its device",
			Example: "  sealgate admin end-sign-in 6f1c0a9be2d4473c8a55d0e7b3f19c24",
		}, (*admin.Admin).EndSignIn),
		runAdmin(f, &cobra.Command{
			Use:     "remove-device ID",
			Short:   "Forget a device, and end its sign-ins",
			Example: "  sealgate admin remove-device 9d2e71c04ab8f356",
		}, (*admin.Admin).RemoveDevice),
	}
}
