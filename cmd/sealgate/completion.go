package main

import (
	"strings"

	"github.com/spf13/cobra"
	"github.com/spf13/pflag"
)

// addCompletionCommand adds cobra's, with what it lacks.
func addCompletionCommand(root *cobra.Command) {
	root.InitDefaultCompletionCmd()
	completion, _, _ := root.Find([]string{"completion"})
	examples := map[string]string{
		"bash":       "  source <(sealgate completion bash)",
		"fish":       "  sealgate completion fish | source",
		"powershell": "  sealgate completion powershell | Out-String | Invoke-Expression",
		"zsh":        "  source <(sealgate completion zsh)",
	}
	for _, shell := range completion.Commands() {
		shell.Example, shell.Args = examples[shell.Name()], noArguments
	}
	group(completion).Example = examples["bash"]
}

// completeFlags has each flag, here and below, completed by the word that stands
// for its value in the help. Nothing reads the cluster or the database.
func completeFlags(cmd *cobra.Command) {
	// Otherwise the shell offers file names for every value and argument.
	cmd.CompletionOptions.SetDefaultShellCompDirective(cobra.ShellCompDirectiveNoFileComp)
	for _, flags := range []*pflag.FlagSet{cmd.Flags(), cmd.PersistentFlags()} {
		flags.VisitAll(func(flag *pflag.Flag) {
			if complete := completionOf(flag); complete != nil {
				// It fails for a flag that has a completion already, which then stays.
				_ = cmd.RegisterFlagCompletionFunc(flag.Name, complete)
			}
		})
	}
	for _, sub := range cmd.Commands() {
		completeFlags(sub)
	}
}

func completionOf(flag *pflag.Flag) cobra.CompletionFunc {
	switch kind, _ := pflag.UnquoteUsage(flag); kind {
	case "FILE":
		return completeFiles
	case "DIR":
		return cobra.FixedCompletions(nil, cobra.ShellCompDirectiveFilterDirs)
	case "PATH":
		return completeManifests
	case "METHOD":
		return completeWords("GET", "HEAD", "POST", "PUT", "PATCH", "DELETE", "OPTIONS")
	case "DATABASE":
		return completeDatabases
	}
	if value, ok := flag.Value.(interface{ choices() []string }); ok {
		return completeWords(value.choices()...)
	}
	return nil
}

var (
	completeFiles     = cobra.FixedCompletions(nil, cobra.ShellCompDirectiveDefault)
	completeManifests = cobra.FixedCompletions([]string{"yaml", "yml", "json"}, cobra.ShellCompDirectiveFilterFileExt)
	completeDatabases = completePrefixes("sqlite:", "postgres://")
)

func completeWords(words ...string) cobra.CompletionFunc {
	return cobra.FixedCompletions(words, cobra.ShellCompDirectiveNoFileComp)
}

// completePrefixes leaves the rest of the word to the user.
func completePrefixes(prefixes ...string) cobra.CompletionFunc {
	return func(_ *cobra.Command, _ []string, typed string) (matches []string, _ cobra.ShellCompDirective) {
		for _, prefix := range prefixes {
			if strings.HasPrefix(prefix, typed) {
				matches = append(matches, prefix)
			}
		}
		return matches, cobra.ShellCompDirectiveNoFileComp | cobra.ShellCompDirectiveNoSpace
	}
}

// firstOnly is for a command that takes one argument.
func firstOnly(complete cobra.CompletionFunc) cobra.CompletionFunc {
	return func(cmd *cobra.Command, args []string, typed string) ([]string, cobra.ShellCompDirective) {
		if len(args) > 0 {
			return cobra.NoFileCompletions(cmd, args, typed)
		}
		return complete(cmd, args, typed)
	}
}
