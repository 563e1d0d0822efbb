package rules

import (
	"strings"
	"unicode"
)

// Apps that ignore case disagree about letters such as the dotless ı, so a path
// must be allowed under both of these.

// foldWidely goes through upper case, as Java does, which makes ı an i.
func foldWidely(path string) string { return strings.ToLower(strings.ToUpper(path)) }

// foldNarrowly never takes another letter for an ASCII one, as in JavaScript.
func foldNarrowly(path string) string {
	return strings.Map(func(r rune) rune {
		if folded := unicode.ToLower(unicode.ToUpper(r)); r <= unicode.MaxASCII || folded > unicode.MaxASCII {
			return folded
		}
		return r
	}, path)
}
