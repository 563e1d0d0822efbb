package main

import (
	"os/exec"
	"slices"
	"strings"
	"testing"
)

// The linter sees only direct imports. This follows them to the end.
func TestNoPackageReachesWhatItMustNot(t *testing.T) {
	const own = "github.com/sealgate/sealgate/"
	forbidden := map[string][]string{
		own + "controllers": {own + "authserver"},
		own + "authserver":  {own + "controllers"},
		own + "internal":    {own + "authserver", own + "controllers"},
		// Not database/sql, which libraries import for its interfaces.
		own + "authserver/internal/check": {own + "authserver/internal/store", "github.com/jackc/pgx", "modernc.org/sqlite", "k8s.io/client-go"},
	}
	listing, err := exec.CommandContext(t.Context(), "go", "list", "-deps", "-f", `{{.ImportPath}} {{join .Deps " "}}`, ".").Output()
	if err != nil {
		t.Fatalf("go list: %v", err)
	}
	reaches := map[string][]string{}
	for line := range strings.Lines(string(listing)) {
		packages := strings.Fields(line)
		reaches[packages[0]] = packages[1:]
	}
	// below fails for a folder that has been renamed, whose rule would hold for nothing.
	below := func(folder string) (packages []string) {
		for name := range reaches {
			if strings.HasPrefix(name+"/", folder+"/") {
				packages = append(packages, name)
			}
		}
		if len(packages) == 0 {
			t.Errorf("the program has no package in %s", folder)
		}
		return packages
	}
	for from, folders := range forbidden {
		for _, folder := range folders {
			targets := below(folder)
			for _, name := range below(from) {
				if slices.ContainsFunc(reaches[name], func(reached string) bool { return slices.Contains(targets, reached) }) {
					t.Errorf("%s depends on %s", name, folder)
				}
			}
		}
	}
}
