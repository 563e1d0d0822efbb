package identity

import (
	"crypto/sha256"
	"encoding/binary"
	"encoding/hex"

	"github.com/sealgate/sealgate/authserver/internal/token"
	"github.com/sealgate/sealgate/internal/compiled"
	"github.com/sealgate/sealgate/internal/password"
	"github.com/sealgate/sealgate/internal/users"
)

// Account is a user as their source knows them.
type Account struct {
	User
	// Subject is the source's own lasting name for the user.
	Subject string
	// Credential changes when the password does, and does not reveal it.
	Credential string
	// Grant names what a source that lives elsewhere last said. It is no secret.
	Grant token.Digest
	// Phone receives codes, and Login is what the user types, if anything. Neither is kept with a sign-in.
	Phone, Login string
}

// Key names the account.
func (a *Account) Key() Key { return Key{Source: a.Source, Subject: a.Subject} }

// Directory is the accounts of those of a Realm's sources that are lists of users.
type Directory struct {
	// byLogin is in the order of the sources.
	byLogin map[string][]localAccount
	hashes  []string
	// mostAlike is the most accounts that share a login.
	mostAlike int
	verify    func(hash, typed string) bool
	// names are folded, and include those of disabled users.
	names map[string]bool
}

type localAccount struct {
	Account
	passwordHash string
}

// NewDirectory indexes the accounts that are not disabled.
func NewDirectory(sources []compiled.Source) *Directory {
	d := &Directory{byLogin: map[string][]localAccount{}, names: map[string]bool{}, verify: password.Verify}
	for _, source := range sources {
		for _, user := range source.Users {
			if d.names[users.Fold(source.Prefix+user.Username)] = true; user.Disabled {
				continue
			}
			groups := make([]string, len(user.Groups))
			for i, group := range user.Groups {
				groups[i] = source.Prefix + group
			}
			login, credential := users.Fold(user.Username), sha256.Sum256([]byte(user.PasswordHash))
			d.byLogin[login] = append(d.byLogin[login], localAccount{
				Account: Account{
					User:       User{Source: source.Name, Name: source.Prefix + user.Username, Email: user.Email, Groups: JoinGroups(groups)},
					Subject:    login,
					Login:      login,
					Phone:      user.Phone,
					Credential: hex.EncodeToString(credential[:16]),
				},
				passwordHash: user.PasswordHash,
			})
			d.hashes = append(d.hashes, user.PasswordHash)
			d.mostAlike = max(d.mostAlike, len(d.byLogin[login]))
		}
	}
	return d
}

// Authenticate returns the first account that has this name and password.
func (d *Directory) Authenticate(username, typed string) (Account, bool) {
	login := users.Fold(username)
	candidates := d.byLogin[login]
	for _, candidate := range candidates {
		if d.verify(candidate.passwordHash, typed) {
			return candidate.Account, true
		}
	}
	// Every refusal takes as many hashes. An unknown name's are those of real
	// accounts, so they cost what some do, and the same each time.
	for i := len(candidates); i < d.mostAlike; i++ {
		pick := sha256.Sum256([]byte(d.hashes[i] + login))
		d.verify(d.hashes[binary.BigEndian.Uint64(pick[:])%uint64(len(d.hashes))], typed)
	}
	return Account{}, false
}

// Lookup returns an account as it is now. False means that it is gone or disabled.
func (d *Directory) Lookup(source, subject string) (Account, bool) {
	for _, candidate := range d.byLogin[subject] {
		if candidate.Source == source {
			return candidate.Account, true
		}
	}
	return Account{}, false
}

// NameOf returns the name of the first account with a login, or "". What was
// typed may be logged only if it is one.
func (d *Directory) NameOf(username string) string {
	if candidates := d.byLogin[users.Fold(username)]; len(candidates) > 0 {
		return candidates[0].Name
	}
	return ""
}

// HasName reports whether a name, with its prefix, is taken.
func (d *Directory) HasName(name string) bool { return d.names[users.Fold(name)] }
