package oidc

import "slices"

// facts is what the provider has said about a user, and where.
//
// A claim that is missing after a refresh can mean two things. Some providers
// omit groups when the user has lost the last one; others refresh with no ID
// token or a bare one. So a claim counts as withdrawn only if a place that used
// to carry it has answered in full without it.
type facts struct {
	// Values are keyed by whole paths.
	Values   claims `json:"values,omitempty"`
	Token    place  `json:"token,omitzero"`
	Userinfo place  `json:"userinfo,omitzero"`
}

// place is what the ID token, or userinfo, has been seen to carry.
type place struct {
	Paths []string `json:"paths,omitempty"`
	// Profile means that it has described the user, so a reply that does not is a bare one.
	Profile bool `json:"profile,omitempty"`
}

// update takes a new ID token and userinfo reply, either of which may be nil.
func (f facts) update(m mapping, token, info claims) facts {
	paths := append(m.needed(), phone.address, phone.verified)
	next := facts{Values: claims{}, Token: f.Token.saw(m, token, paths), Userinfo: f.Userinfo.saw(m, info, paths)}
	kept := claims{}
	for _, path := range paths {
		withdrawn := f.Token.withdraws(m, token, path) || f.Userinfo.withdraws(m, info, path)
		if !withdrawn || path == m.username {
			kept[path] = f.Values[path]
		}
	}
	byRank := []claims{token, info, kept}
	for _, path := range paths {
		next.Values[path] = first(byRank, path)
	}
	// "Verified" holds only for the address beside which it was said.
	for _, c := range []contact{m.email, phone} {
		address, _ := text(next.Values[c.address])
		agreeing := slices.DeleteFunc(slices.Clone(byRank), func(said claims) bool { return said.find(c.address) != address })
		next.Values[c.verified] = first(agreeing, c.verified)
	}
	return next
}

func first(byRank []claims, path string) any {
	for _, said := range byRank {
		if value := said.find(path); value != nil {
			return value
		}
	}
	return nil
}

func (p place) saw(m mapping, said claims, paths []string) place {
	next := place{Profile: p.Profile || describesUser(m, said)}
	for _, path := range paths {
		if said.find(path) != nil || slices.Contains(p.Paths, path) {
			next.Paths = append(next.Paths, path)
		}
	}
	return next
}

func (p place) withdraws(m mapping, said claims, path string) bool {
	inFull := said != nil && (!p.Profile || describesUser(m, said))
	return inFull && slices.Contains(p.Paths, path) && said.find(path) == nil
}

// describesUser is content with any one claim, or users could keep a group by
// deleting part of their profile.
func describesUser(m mapping, said claims) bool {
	return slices.ContainsFunc([]string{m.username, m.email.address, "preferred_username", "name"}, func(path string) bool {
		return path != "sub" && said.find(path) != nil
	})
}
