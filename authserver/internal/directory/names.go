package directory

import (
	"context"
	"slices"
	"strings"
	"unicode/utf8"

	"github.com/sealgate/sealgate/authserver/internal/identity"
	"github.com/sealgate/sealgate/authserver/internal/snapshot"
	"github.com/sealgate/sealgate/authserver/internal/token"
	"github.com/sealgate/sealgate/internal/upstream"
	"github.com/sealgate/sealgate/internal/users"
)

const (
	maxSubjectLength = 512
	maxGroups        = 4096
)

// accountOf checks and prefixes what a source said. Users there may choose their
// own names and groups, so none may pass for another source's. A group or an
// address that will not do is left out, which never widens access.
func accountOf(realm *snapshot.Realm, source *snapshot.Source, user upstream.User, id token.Digest) (identity.Account, error) {
	name := source.Prefix + user.Name
	refuse := func(why string) (identity.Account, error) {
		return identity.Account{}, NameError{strings.ToValidUTF8(name[:min(len(name), users.MaxNameLength)], ""), why}
	}
	switch err := users.CheckName(user.Name, users.MaxNameLength); {
	case err != nil:
		return refuse(err.Error())
	case user.Subject == "" || len(user.Subject) > maxSubjectLength || !utf8.ValidString(user.Subject) || strings.ContainsRune(user.Subject, 0):
		return refuse("has no usable subject")
	case inForeignPrefix(realm, source, name):
		return refuse("begins with another source's prefix")
	case realm.Directory.HasName(name):
		return refuse("belongs to a user of another source")
	}
	var groups []string
	for _, group := range user.Groups[:min(len(user.Groups), maxGroups)] {
		if users.CheckName(group, users.MaxGroupLength) == nil && !inForeignPrefix(realm, source, source.Prefix+group) {
			groups = append(groups, source.Prefix+group)
		}
	}
	// A source's order may vary, and that is no change.
	slices.Sort(groups)
	account := identity.Account{
		User:    identity.User{Source: source.Name, Name: name, Groups: identity.JoinGroups(slices.Compact(groups))},
		Subject: user.Subject, Credential: user.Credential, Grant: id,
	}
	if email, err := users.CanonicalEmail(user.Email); err == nil {
		account.Email = email
	}
	if phone, err := users.CanonicalPhone(user.Phone); err == nil {
		account.Phone = phone
	}
	return account, nil
}

// inForeignPrefix reports whether another source has a longer prefix that a name begins with.
func inForeignPrefix(realm *snapshot.Realm, source *snapshot.Source, name string) bool {
	return slices.ContainsFunc(realm.Sources, func(other *snapshot.Source) bool {
		return len(other.Prefix) > len(source.Prefix) && strings.HasPrefix(users.Fold(name), users.Fold(other.Prefix))
	})
}

// named is accountOf, and also claims the name: it stays with the first account
// that had it, for as long as that account's source is in the Realm.
func (s Service) named(ctx context.Context, realm *snapshot.Realm, source *snapshot.Source, user upstream.User, id token.Digest) (identity.Account, error) {
	account, err := accountOf(realm, source, user, id)
	if err != nil {
		return account, err
	}
	holder, err := s.Store.ClaimName(ctx, users.Fold(account.Name), account.Key(), func(holder identity.Key) bool { return realm.Source(holder.Source) == nil })
	if err != nil {
		return identity.Account{}, err
	} else if holder != account.Key() {
		return identity.Account{}, NameError{account.Name, "belongs to another account, of source " + holder.Source}
	}
	return account, s.adoptPresumed(ctx, account.Key(), user.Name)
}
