// Package sources chooses the protocol for an identity source.
package sources

import (
	"github.com/sealgate/sealgate/internal/compiled"
	"github.com/sealgate/sealgate/internal/upstream"
	"github.com/sealgate/sealgate/internal/upstream/github"
	"github.com/sealgate/sealgate/internal/upstream/ldap"
	"github.com/sealgate/sealgate/internal/upstream/oidc"
)

// Open returns nil for a list of users, and for a source whose Secret is missing. It does no I/O.
func Open(source compiled.Source) upstream.Source {
	switch {
	case source.OIDC != nil:
		return oidc.New(source.OIDC)
	case source.GitHub != nil:
		return github.New(source.GitHub)
	case source.LDAP != nil:
		return ldap.New(source.LDAP)
	}
	return nil
}
