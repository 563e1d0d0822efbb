package snapshot

import (
	"cmp"

	"github.com/sealgate/sealgate/internal/compiled"
	"github.com/sealgate/sealgate/internal/upstream"
	"github.com/sealgate/sealgate/internal/upstream/sources"
)

// Source is an identity source, ready for use.
type Source struct {
	Name, Prefix string
	// Title is what users see.
	Title    string
	HasUsers bool
	// Upstream is nil unless the source lives elsewhere.
	Upstream upstream.Source
}

func newSource(source compiled.Source) *Source {
	return &Source{Name: source.Name, Prefix: source.Prefix, Title: cmp.Or(source.DisplayName, source.Name), HasUsers: len(source.Users) > 0, Upstream: sources.Open(source)}
}

// Passwords is nil unless the source checks passwords elsewhere.
func (s *Source) Passwords() upstream.PasswordSource {
	passwords, _ := s.Upstream.(upstream.PasswordSource)
	return passwords
}

// Redirects is nil unless the source, which may be nil, has sign-in pages of its own.
func (s *Source) Redirects() upstream.RedirectSource {
	if s == nil {
		return nil
	}
	redirects, _ := s.Upstream.(upstream.RedirectSource)
	return redirects
}

// Source returns the source with a name, or nil.
func (r *Realm) Source(name string) *Source {
	for _, source := range r.Sources {
		if source.Name == name {
			return source
		}
	}
	return nil
}
