//go:build e2e

package process

import (
	"fmt"
	"os"
	"os/exec"
	"slices"
	"strings"
	"testing"
)

func TestTwoTestProcessesNeverGetTheSameAddress(t *testing.T) {
	// Picked at random with no claim, about 25 would be in both lists.
	const count = 500
	var ours []string
	for range count {
		ours = append(ours, FreeAddr(t))
	}
	if os.Getenv("PRINT_FREE_ADDRS") != "" {
		fmt.Println(strings.Join(ours, "\n"))
		return
	}

	other := exec.CommandContext(t.Context(), os.Args[0], "-test.run=^"+t.Name()+"$")
	other.Env = append(os.Environ(), "PRINT_FREE_ADDRS=1")
	output, err := other.Output()
	theirs := slices.DeleteFunc(strings.Fields(string(output)), func(word string) bool { return !strings.HasPrefix(word, "127.") })
	if err != nil || len(theirs) != count {
		t.Fatalf("the other process gave %d addresses: %v\n%s", len(theirs), err, output)
	}
	seen := map[string]bool{}
	for _, addr := range slices.Concat(ours, theirs) {
		if seen[addr] {
			t.Errorf("%s was handed out twice", addr)
		}
		seen[addr] = true
	}
}
