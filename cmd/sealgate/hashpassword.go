package main

import (
	"bufio"
	"errors"
	"fmt"
	"io"
	"os"
	"strings"
	"unicode/utf8"

	"github.com/spf13/cobra"
	"golang.org/x/term"

	"github.com/sealgate/sealgate/internal/password"
)

func newHashPasswordCommand() *cobra.Command {
	return &cobra.Command{
		Use:   "hash-password",
		Short: "Hash a password for a list of users",
		Long: `Print a password's argon2id hash, for passwordHash in a list of users.

On a terminal, the password is asked for twice and not shown. Otherwise it is
the first line of standard input, in UTF-8. Spaces at either end are part of it.`,
		Example: `  sealgate hash-password
  sealgate hash-password < password.txt`,
		Args: func(_ *cobra.Command, args []string) error {
			if len(args) > 0 { // cobra's own message would repeat the password
				return errors.New("hash-password takes no arguments, which other users could see: type the password at the prompt, or send it to standard input")
			}
			return nil
		},
		RunE: func(cmd *cobra.Command, _ []string) error {
			plain, err := readPassword(cmd)
			if err != nil {
				return err
			}
			hash, err := password.Hash(plain)
			if err != nil {
				return err
			}
			_, err = fmt.Fprintln(cmd.OutOrStdout(), hash)
			return err
		},
	}
}

func readPassword(cmd *cobra.Command) (string, error) {
	in := cmd.InOrStdin()
	read := func() (string, error) { return passwordLine(in) }
	if file, ok := in.(*os.File); ok && term.IsTerminal(int(file.Fd())) {
		terminal := int(file.Fd())
		state, err := term.GetState(terminal)
		if err != nil {
			return "", err
		}
		// An interrupt at the prompt would leave echo off.
		defer func() { _ = term.Restore(terminal, state) }()
		read = func() (string, error) { return promptTwice(terminal, cmd.ErrOrStderr()) }
	}
	plain, err := untilInterrupted(cmd.Context(), read)
	switch {
	case err != nil:
		return "", err
	case plain == "":
		return "", errors.New("the password is empty: type it at the prompt, or send it as the first line of standard input")
	case !utf8.ValidString(plain) || strings.ContainsRune(plain, 0):
		return "", errors.New("the password is not UTF-8, which is what browsers send: save it as UTF-8, or type it at the prompt")
	}
	return plain, nil
}

func passwordLine(in io.Reader) (string, error) {
	line, err := bufio.NewReaderSize(in, 64<<10).ReadSlice('\n')
	if errors.Is(err, bufio.ErrBufferFull) {
		return "", errors.New("the first line of standard input is too long to be a password")
	}
	if err != nil && !errors.Is(err, io.EOF) {
		return "", fmt.Errorf("reading the password: %w", err)
	}
	plain := strings.TrimSuffix(strings.TrimSuffix(string(line), "\n"), "\r")
	return strings.TrimPrefix(plain, "\uFEFF"), nil
}

func promptTwice(terminal int, out io.Writer) (string, error) {
	var typed [2]string
	for i, prompt := range []string{"Password: ", "Again: "} {
		fmt.Fprint(out, prompt)
		line, err := term.ReadPassword(terminal)
		fmt.Fprintln(out)
		if err != nil {
			return "", fmt.Errorf("reading the password: %w", err)
		}
		if typed[i] = string(line); typed[0] == "" {
			return "", nil
		}
	}
	if typed[0] != typed[1] {
		return "", errors.New("the two passwords differ: try again")
	}
	return typed[0], nil
}
