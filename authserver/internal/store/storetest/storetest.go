// Package storetest gives tests a real, empty store.
package storetest

import (
	"testing"

	"github.com/sealgate/sealgate/authserver/internal/store"
	"github.com/sealgate/sealgate/authserver/internal/token"
)

// New returns a store that lasts until the test ends.
func New(t testing.TB) *store.Store {
	t.Helper()
	return Open(t, URL(t))
}

// Open is New at a URL. Two at the same one are like two replicas.
func Open(t testing.TB, url string) *store.Store {
	t.Helper()
	s, err := store.Open(t.Context(), url)
	if err != nil {
		t.Fatal(err)
	}
	t.Cleanup(func() { _ = s.Close() })
	return s
}

// Add stores a sign-in.
func Add(t testing.TB, s *store.Store, digest token.Digest, signIn *store.SignIn) {
	t.Helper()
	if err := s.ChangeAccount(t.Context(), signIn.Key(), func(tx *store.AccountTx) error {
		tx.PutSignIn(digest, signIn)
		return nil
	}); err != nil {
		t.Fatal(err)
	}
}
