package snapshot

import "slices"

// KeepsPasswords reports whether any app may be given a password.
func (r *Realm) KeepsPasswords() bool { return len(r.Spec.BasicAuth.AllowedNamespaces) > 0 }

// GetsPassword reports whether a site's cookie holds the password, and its app
// is given it. A cookie that a domain shares never does.
func (s *Snapshot) GetsPassword(site Site) bool {
	return site.Policy != nil && site.Policy.BasicAuth && !site.Scope.Subdomains &&
		slices.Contains(s.Realm.Spec.BasicAuth.AllowedNamespaces, site.Policy.Namespace)
}
