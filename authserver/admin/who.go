package admin

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"slices"
	"strings"

	"k8s.io/apimachinery/pkg/util/validation"

	"github.com/sealgate/sealgate/authserver/internal/identity"
	"github.com/sealgate/sealgate/authserver/internal/profile"
	"github.com/sealgate/sealgate/internal/users"
)

// Who names a user.
type Who struct {
	// Name is as X-Auth-User shows it, or as the user types it. In a list, empty means everyone.
	Name string
	// Source is an identity source's name. Empty means any.
	Source string
	// NewSource says that Source is no typing mistake, though the database has not seen it.
	NewSource bool
}

func (w Who) inSource(source string) bool { return w.Source == "" || w.Source == source }

// named returns the profiles that a name may mean, whatever their source.
func (a *Admin) named(ctx context.Context, name string) ([]*profile.Profile, error) {
	folded := users.Fold(name)
	if folded == "" || printable(name) != name {
		return nil, fmt.Errorf(`%q is not a user name; "sealgate admin users" lists them`, name)
	}
	if found, err := a.store.Profiles(ctx, name, folded); err != nil || len(found) > 0 {
		return found, err
	}
	// No index has a prefixed name in other capitals.
	all, err := a.store.Profiles(ctx, "", "")
	return slices.DeleteFunc(all, func(p *profile.Profile) bool { return users.Fold(p.Name) != folded }), err
}

// unknownError means that no profile answers to a name.
type unknownError struct {
	Who
	// elsewhere is the other sources that have the name.
	elsewhere []string
}

func (e unknownError) Error() string {
	if len(e.elsewhere) > 0 {
		return fmt.Sprintf("the source %q has no user %q; did you mean --source %s?", e.Source, e.Name, strings.Join(e.elsewhere, " or --source "))
	}
	return fmt.Sprintf(`no user %q has signed in; "sealgate admin users" lists those who have`, e.Name)
}

// find returns the one profile that who names.
func (a *Admin) find(ctx context.Context, who Who) (*profile.Profile, error) {
	named, err := a.named(ctx, who.Name)
	if err != nil {
		return nil, err
	}
	found := slices.DeleteFunc(slices.Clone(named), func(p *profile.Profile) bool { return !who.inSource(p.Source) })
	switch sources := sourcesOf(found); {
	case len(found) == 0:
		return nil, unknownError{who, sourcesOf(named)}
	case len(found) == 1:
		return found[0], nil
	case len(sources) > 1:
		return nil, fmt.Errorf("more than one source has a user %q: add --source %s", who.Name, strings.Join(sources, " or --source "))
	}
	// One user types what X-Auth-User shows for another, as can follow a change of prefix.
	if i := slices.IndexFunc(found, func(p *profile.Profile) bool { return p.Name == who.Name }); i >= 0 {
		return found[i], nil
	}
	return nil, fmt.Errorf(`%q may mean several users: give the name exactly as "sealgate admin users" shows it`, who.Name)
}

// findOrPresume is find, but takes the admin's word for a user who has never signed in.
func (a *Admin) findOrPresume(ctx context.Context, who Who) (p *profile.Profile, presumed bool, err error) {
	p, err = a.find(ctx, who)
	unknown, isUnknown := errors.AsType[unknownError](err)
	switch {
	case err == nil:
		return p, false, nil
	case !isUnknown:
		return nil, false, err
	case who.Source == "":
		return nil, false, fmt.Errorf("%w. For a user who has never signed in, add --source with the name of their identity source in the Realm", err)
	case len(validation.IsDNS1123Label(who.Source)) > 0:
		return nil, false, fmt.Errorf("%q cannot be a source's name: give --source a name from the Realm's identitySources, such as local", who.Source)
	}
	peers, err := a.profiles(ctx, Who{Source: who.Source})
	if err != nil {
		return nil, false, err
	}
	if len(peers) == 0 && len(unknown.elsewhere) > 0 && !who.NewSource {
		// A mistyped source must not pass for a lock on the real user.
		return nil, false, fmt.Errorf("%w If %q is right, and nobody has signed in from it yet, add --new-source", unknown, who.Source)
	}
	prefix, folded := foldedPrefix(peers), users.Fold(who.Name)
	key := identity.Key{Source: who.Source, Subject: cmp.Or(strings.TrimPrefix(folded, prefix), folded)}
	if i := slices.IndexFunc(peers, func(p *profile.Profile) bool { return p.Key == key }); i >= 0 {
		return peers[i], false, nil
	}
	return &profile.Profile{Key: key, Name: prefix + key.Subject}, true, nil
}

// foldedPrefix reads a source's prefix off the names of its users.
func foldedPrefix(peers []*profile.Profile) string {
	for _, p := range peers {
		if prefix, ok := strings.CutSuffix(users.Fold(p.Name), p.Subject); ok && prefix != "" {
			return prefix
		}
	}
	return ""
}

// profiles returns those that a list should cover, in order of name.
func (a *Admin) profiles(ctx context.Context, who Who) ([]*profile.Profile, error) {
	if who.Name != "" {
		p, err := a.find(ctx, who)
		return []*profile.Profile{p}, err
	}
	all, err := a.store.Profiles(ctx, "", "")
	return slices.DeleteFunc(all, func(p *profile.Profile) bool { return !who.inSource(p.Source) }), err
}

func sourcesOf(profiles []*profile.Profile) (sources []string) {
	for _, p := range profiles {
		sources = append(sources, p.Source)
	}
	slices.Sort(sources)
	return slices.Compact(sources)
}
