// Package storetest gives tests a real, empty store.
package storetest

import (
	"path/filepath"
	"testing"

	"github.com/sealgate/sealgate/authserver/internal/store"
)

// New returns a store that lasts until the test ends.
func New(t testing.TB) *store.Store {
	t.Helper()
	s, err := store.Open(t.Context(), "sqlite:"+filepath.Join(t.TempDir(), "sealgate.db"))
	if err != nil {
		t.Fatal(err)
	}
	t.Cleanup(func() { _ = s.Close() })
	return s
}
