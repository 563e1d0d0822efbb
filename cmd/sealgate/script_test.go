package main

import (
	"os"
	"path/filepath"
	"strconv"
	"strings"
	"testing"
	"time"

	"github.com/rogpeppe/go-internal/testscript"

	"github.com/sealgate/sealgate/internal/password"
)

func TestMain(m *testing.M) {
	testscript.Main(m, map[string]func(){"sealgate": main})
}

func TestScripts(t *testing.T) {
	samples, err := filepath.Abs("../../config/samples")
	if err != nil {
		t.Fatal(err)
	}
	testscript.Run(t, testscript.Params{
		Dir:                 "testdata/script",
		RequireExplicitExec: true,
		Setup: func(env *testscript.Env) error {
			env.Setenv("SAMPLES", samples)
			return nil
		},
		Cmds: map[string]func(*testscript.TestScript, bool, []string){"write": write, "hashes": hashes, "await": await},
	})
}

// "write FILE TEXT" makes a file from text with Go's escapes.
func write(ts *testscript.TestScript, _ bool, args []string) {
	text, err := strconv.Unquote(`"` + args[1] + `"`)
	ts.Check(err)
	ts.Check(os.WriteFile(ts.MkAbs(args[0]), []byte(text), 0o600))
}

// "hashes PASSWORD" checks that the last command printed that password's hash and nothing else.
func hashes(ts *testscript.TestScript, negated bool, args []string) {
	if password.Verify(strings.TrimSuffix(ts.ReadFile("stdout"), "\n"), args[0]) == negated {
		ts.Fatalf("verifying %q gave %t", args[0], negated)
	}
}

// "await PROGRAM ARGS..." runs a program until it succeeds.
func await(ts *testscript.TestScript, _ bool, args []string) {
	for deadline := time.Now().Add(30 * time.Second); ts.Exec(args[0], args[1:]...) != nil; time.Sleep(50 * time.Millisecond) {
		if time.Now().After(deadline) {
			ts.Fatalf("it never succeeded")
		}
	}
}
