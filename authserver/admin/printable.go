package admin

import (
	"strconv"
	"strings"
	"unicode"
)

// printable spells out whatever could steer a terminal, or break a table's rows.
func printable(text string) string {
	return escapeInvisible(text, func(r rune) string { return strings.Trim(strconv.QuoteRuneToASCII(r), "'") })
}

// escapeInvisible also turns bytes that are not UTF-8 into U+FFFD.
func escapeInvisible(text string, escape func(rune) string) string {
	var safe strings.Builder
	for _, r := range text {
		if unicode.IsGraphic(r) {
			safe.WriteRune(r)
		} else {
			safe.WriteString(escape(r))
		}
	}
	return safe.String()
}
