package rules

import (
	"crypto/sha256"
	"encoding/binary"
	"maps"
	"slices"
	"strings"

	"github.com/sealgate/sealgate/authserver/internal/identity"
)

// NamedGroups is the groups that some lists of rules name, rule by rule.
type NamedGroups struct {
	perRule []set
	// Fingerprint is never zero, and changes when the groups do.
	Fingerprint uint64
}

// GroupsNamedBy collects the groups of lists, in whatever order those come.
func GroupsNamedBy(lists ...*List) *NamedGroups {
	distinct := map[string]set{}
	for _, list := range lists {
		for _, rule := range list.rules {
			if rule.allow != nil && len(rule.allow.groups) > 0 {
				distinct[strings.Join(slices.Sorted(maps.Keys(rule.allow.groups)), ",")] = rule.allow.groups
			}
		}
	}
	named, hash := &NamedGroups{}, sha256.New()
	for _, key := range slices.Sorted(maps.Keys(distinct)) {
		named.perRule = append(named.perRule, distinct[key])
		hash.Write([]byte(key + "\n"))
	}
	named.Fingerprint = binary.BigEndian.Uint64(hash.Sum(nil)) | 1
	return named
}

// Select returns those of a user's groups that are named, as far as they fit in
// size bytes. One group for each rule comes first, which is all that decisions
// need. Groups only ever admit, so leaving one out never widens access.
func (n *NamedGroups) Select(groups identity.Groups, size int) identity.Groups {
	all := groups.List()
	slices.SortStableFunc(all, func(a, b string) int { return len(a) - len(b) })
	var kept []string
	keep := func(group string) {
		if len(group) <= size && !slices.Contains(kept, group) {
			kept, size = append(kept, group), size-len(group)-len(",")
		}
	}
	for _, named := range n.perRule {
		isNamed := func(group string) bool { return named[group] }
		if i := slices.IndexFunc(all, isNamed); i >= 0 && !slices.ContainsFunc(kept, isNamed) {
			keep(all[i])
		}
	}
	for _, group := range all {
		if slices.ContainsFunc(n.perRule, func(named set) bool { return named[group] }) {
			keep(group)
		}
	}
	slices.Sort(kept)
	return identity.JoinGroups(kept)
}
