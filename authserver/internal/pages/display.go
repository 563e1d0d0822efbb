package pages

import (
	"hash/crc32"
	"unicode"
)

// initial is the letter that stands for a user or an app in its tile.
func initial(name string) string {
	for _, r := range name {
		if unicode.IsLetter(r) || unicode.IsDigit(r) {
			return string(unicode.ToUpper(r))
		}
	}
	return "•"
}

// tint picks one of the style sheet's tint-N classes, always the same for a name.
func tint(name string) uint32 {
	const tints = 6
	return crc32.ChecksumIEEE([]byte(name)) % tints
}

// foldedGroups is a list of which only the start shows until the user asks.
type foldedGroups struct{ Shown, Folded []string }

func foldGroups(groups []string) foldedGroups {
	const shown = 8
	n := min(len(groups), shown)
	return foldedGroups{Shown: groups[:n], Folded: groups[n:]}
}
