package rules

import (
	"crypto/sha256"
	"encoding/binary"
	"maps"
	"slices"
	"strconv"
	"strings"

	"github.com/sealgate/sealgate/authserver/internal/identity"
)

// NamedGroups is the groups that some lists of rules name, rule by rule.
type NamedGroups struct {
	perRule []set
	// tested are those that conditions test. Unlike the others, they can refuse.
	tested set
	// fingerprint changes when the groups do.
	fingerprint uint64
}

const (
	// hasTested is the bit of a mark which says that no tested group was left out.
	hasTested = 1 << iota
	// isFingerprint is set in every fingerprint.
	isFingerprint
	alwaysOutdated = hasTested
)

// GroupsState says whether a user's groups can answer a condition.
type GroupsState int

// The states.
const (
	// GroupsSuffice if they are complete, or have every one that conditions test.
	GroupsSuffice GroupsState = iota
	// GroupsOutdated were chosen for other rules.
	GroupsOutdated
	// GroupsLost lack one that a condition tests, for want of room.
	GroupsLost
)

// State reads a mark from Select. Zero means that the groups are complete.
func (n *NamedGroups) State(mark uint64) GroupsState {
	switch mark {
	case 0, n.fingerprint:
		return GroupsSuffice
	case n.fingerprint &^ hasTested:
		return GroupsLost
	}
	return GroupsOutdated
}

// GroupsNamedBy collects the groups of lists, in whatever order those come.
func GroupsNamedBy(lists ...*List) *NamedGroups {
	distinct, tested := map[string]set{}, set{}
	for _, list := range lists {
		for _, rule := range list.rules {
			if rule.when != nil && rule.when.broken == nil {
				maps.Copy(tested, setOf(rule.when.Groups))
			}
			if rule.allow != nil && len(rule.allow.groups) > 0 {
				distinct[strings.Join(slices.Sorted(maps.Keys(rule.allow.groups)), ",")] = rule.allow.groups
			}
		}
	}
	named, hash := &NamedGroups{tested: tested}, sha256.New()
	for _, key := range slices.Sorted(maps.Keys(distinct)) {
		named.perRule = append(named.perRule, distinct[key])
		hash.Write([]byte(key + "\n"))
	}
	for _, group := range slices.Sorted(maps.Keys(tested)) {
		hash.Write([]byte("\x00" + strconv.Quote(group)))
	}
	named.fingerprint = binary.BigEndian.Uint64(hash.Sum(nil)) | isFingerprint | hasTested
	return named
}

// Trim is Select for groups that bear a mark. What they lacked before stays
// lacking, so they then get a mark that is outdated under any rules.
func (n *NamedGroups) Trim(groups identity.Groups, mark uint64, size int) (identity.Groups, uint64) {
	kept, next := n.Select(groups, size)
	if n.State(mark) != GroupsSuffice {
		next = alwaysOutdated
	}
	return kept, next
}

// Select returns those of a user's groups that are named, as far as they fit in
// size bytes, and a mark for State. The groups that conditions test come first,
// and the mark says if one is left out. Next is one group for each rule's allow,
// which is all that decisions need: those only admit, so their loss never widens access.
func (n *NamedGroups) Select(groups identity.Groups, size int) (_ identity.Groups, mark uint64) {
	all := groups.List()
	slices.SortStableFunc(all, func(a, b string) int { return len(a) - len(b) })
	var kept []string
	keep := func(group string) {
		if len(group) <= size && !slices.Contains(kept, group) {
			kept, size = append(kept, group), size-len(group)-len(",")
		}
	}
	mark = n.fingerprint
	for _, group := range all {
		if !n.tested[group] {
			continue
		}
		if keep(group); !slices.Contains(kept, group) {
			mark &^= hasTested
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
	return identity.JoinGroups(kept), mark
}
