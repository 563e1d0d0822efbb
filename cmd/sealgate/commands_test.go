package main

import (
	"context"
	"os"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"testing"
	"time"

	"github.com/spf13/cobra"
	"github.com/spf13/pflag"
)

// TestEveryCommand walks the tree, so a new command is held to the same rules.
func TestEveryCommand(t *testing.T) {
	t.Chdir(t.TempDir())
	t.Setenv("KUBECONFIG", os.DevNull)
	t.Setenv("KUBERNETES_SERVICE_HOST", "")
	t.Setenv(databaseVariable, "")
	var walk func(*cobra.Command)
	walk = func(cmd *cobra.Command) {
		t.Run(cmd.CommandPath(), func(t *testing.T) {
			checkHelp(t, cmd)
			checkExamples(t, cmd)
			checkMistakes(t, cmd)
			checkArgumentCompletion(t, cmd)
			cmd.LocalFlags().VisitAll(func(flag *pflag.Flag) { checkFlagCompletion(t, cmd, flag) })
		})
		for _, sub := range cmd.Commands() {
			walk(sub)
		}
	}
	walk(newRootCommand())
}

// wordsOf is what follows "sealgate" to run a command with these arguments.
func wordsOf(cmd *cobra.Command, args ...string) []string {
	return slices.Concat(strings.Fields(cmd.CommandPath())[1:], args)
}

func execute(t *testing.T, words []string) (stdout string, err error) {
	// The limit ends a server that has started by mistake.
	ctx, cancel := context.WithTimeout(t.Context(), 30*time.Second)
	defer cancel()
	var out strings.Builder
	root := newRootCommand()
	root.SetArgs(words)
	root.SetIn(strings.NewReader(""))
	root.SetOut(&out)
	root.SetErr(new(strings.Builder))
	err = root.ExecuteContext(ctx)
	return out.String(), err
}

func checkHelp(t *testing.T, cmd *cobra.Command) {
	for _, words := range [][]string{wordsOf(cmd, "--help"), append([]string{"help"}, wordsOf(cmd)...)} {
		if help, err := execute(t, words); err != nil || cmd.Short == "" || !strings.Contains(help, "Examples:\n"+cmd.Example) {
			t.Errorf("%q: want a summary and an example, got %v and:\n%s", words, err, help)
		}
	}
}

var (
	// invocation is sealgate where a shell would run it, up to a pipe or a redirection.
	invocation = regexp.MustCompile(`(?m)(?:^ *|\| |-- |\(|=\S+ )sealgate\b([^|<>)#\n]*)`)
	shellWord  = regexp.MustCompile(`"[^"]*"|'[^']*'|\S+`)
)

func checkExamples(t *testing.T, cmd *cobra.Command) {
	shown := false
	for _, match := range invocation.FindAllStringSubmatch(strings.ReplaceAll(cmd.Example, "\\\n", ""), -1) {
		var words []string
		for _, word := range shellWord.FindAllString(match[1], -1) {
			words = append(words, strings.Trim(word, `"'`))
		}
		found, err := parseCommandLine(words)
		if err != nil || found.HasSubCommands() {
			t.Errorf("the example %q names no command, or does not parse: %v", match[0], err)
		}
		shown = shown || strings.HasPrefix(found.CommandPath()+" ", cmd.CommandPath()+" ")
	}
	if !shown {
		t.Errorf("no example runs this command:\n%s", cmd.Example)
	}
}

// parseCommandLine makes the checks that cobra does before it runs a command.
func parseCommandLine(words []string) (*cobra.Command, error) {
	cmd, rest, err := newRootCommand().Find(words)
	if err == nil {
		err = cmd.ParseFlags(rest)
	}
	if err == nil {
		err = cmd.ValidateArgs(cmd.Flags().Args())
	}
	if err == nil {
		err = cmd.ValidateFlagGroups()
	}
	return cmd, err
}

func checkMistakes(t *testing.T, cmd *cobra.Command) {
	fails := func(words []string, want string) string {
		out, err := execute(t, words)
		if err == nil || out != "" || !strings.Contains(err.Error(), want) {
			t.Errorf("%q: want no output and an error with %q, got %q and %v", words, want, out, err)
			return ""
		}
		return err.Error()
	}
	fails(wordsOf(cmd, "--nonsense"), `see "`+cmd.CommandPath()+` --help"`)
	if !cmd.HasSubCommands() {
		if message := fails(wordsOf(cmd, "nonsense", "nonsense"), ""); strings.Contains(message, "unknown command") && cmd.Name() != "help" {
			t.Errorf("an argument is taken for a command; use noArguments: %s", message)
		}
		if _, arguments, _ := strings.Cut(cmd.Use, " "); arguments != "" && arguments[0] != '[' {
			fails(wordsOf(cmd), "")
		}
		return
	}
	fails(wordsOf(cmd, "nonsense"), `command "nonsense"`)
	fails(wordsOf(cmd, "nonsense", "--portal"), `command "nonsense"`)
	fails(append([]string{"help"}, wordsOf(cmd, "nonsense")...), `command "nonsense"`)
	if cmd.HasParent() {
		fails(wordsOf(cmd), cmd.Commands()[0].Name())
	}
}

// complete asks as a shell does. Paths is true if the shell would then list files or folders.
func complete(t *testing.T, cmd *cobra.Command, args ...string) (offered []string, paths bool) {
	out, err := execute(t, append([]string{cobra.ShellCompNoDescRequestCmd}, wordsOf(cmd, args...)...))
	lines := strings.Fields(out)
	if err != nil || len(lines) == 0 {
		t.Fatalf("completing %q gave %q and %v", args, out, err)
	}
	directive, err := strconv.Atoi(strings.TrimPrefix(lines[len(lines)-1], ":"))
	if err != nil {
		t.Fatal(err)
	}
	return lines[:len(lines)-1], cobra.ShellCompDirective(directive)&cobra.ShellCompDirectiveNoFileComp == 0
}

func checkArgumentCompletion(t *testing.T, cmd *cobra.Command) {
	offered, paths := complete(t, cmd, "")
	if want := strings.Contains(cmd.Use, "FILE") || strings.Contains(cmd.Use, "PATH"); paths != want {
		t.Errorf("completing an argument: offers paths is %t, want %t", paths, want)
	}
	for _, sub := range cmd.Commands() {
		if !sub.Hidden && !slices.Contains(offered, sub.Name()) {
			t.Errorf("%s is not among the completions %q", sub.Name(), offered)
		}
	}
}

var (
	pathFlag = regexp.MustCompile(`^(config|data|file)$|-(cert|key|ca|file|dir)$`)
	// enumeration is a flag's usage such as "debug, info or warn".
	enumeration = regexp.MustCompile(`^(\w+, )*\w+ or \w+$`)
)

func checkFlagCompletion(t *testing.T, cmd *cobra.Command, flag *pflag.Flag) {
	if flag.NoOptDefVal != "" {
		return
	}
	offered, paths := complete(t, cmd, "--"+flag.Name, "")
	if want := pathFlag.MatchString(flag.Name); paths != want {
		t.Errorf("completing --%s: offers paths is %t, want %t", flag.Name, paths, want)
	}
	if enumeration.MatchString(flag.Usage) {
		if want := strings.Split(strings.Replace(flag.Usage, " or ", ", ", 1), ", "); !slices.Equal(offered, want) {
			t.Errorf("completing --%s: got %q, want %q", flag.Name, offered, want)
		}
	}
}
