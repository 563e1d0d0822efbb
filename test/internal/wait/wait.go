//go:build e2e

// Package wait polls for things that other processes do in their own time.
package wait

import (
	"testing"
	"time"
)

// Patience is reached only when something is broken, however slow the machine.
const Patience = 90 * time.Second

// Until calls check until it returns nil, and otherwise fails the test with its last error.
func Until(t testing.TB, what string, check func() error) {
	t.Helper()
	deadline := time.Now().Add(Patience)
	for {
		err := check()
		if err == nil {
			return
		}
		if time.Now().After(deadline) {
			t.Fatalf("waited %v until %s: %v", Patience, what, err)
		}
		time.Sleep(100 * time.Millisecond)
	}
}
