// Package textfile reads text as people save and type it.
package textfile

import (
	"bytes"
	"errors"
	"strings"
	"unicode/utf8"

	"golang.org/x/text/encoding/unicode"
)

var unixLines = strings.NewReplacer("\r\n", "\n", "\r", "\n")

// Decode returns text as UTF-8 with no byte-order mark and with Unix line
// endings. It accepts UTF-8 and UTF-16.
func Decode(data []byte) (string, error) {
	text, err := toUTF8(data)
	return withoutMarks(unixLines.Replace(text)), err
}

// Value returns a Secret's value as its author meant it. Text comes as UTF-8,
// without the byte-order mark and the last line ending that editors and echo add.
// Anything else is left alone, since a random key may start or end with any byte.
func Value(data []byte) []byte {
	// Random bytes can pass for UTF-16, but then grow as UTF-8, where text shrinks.
	text, err := toUTF8(data)
	if err != nil || len(text) > len(data) {
		return data
	}
	return []byte(strings.TrimRight(withoutMarks(text), "\r\n"))
}

func toUTF8(data []byte) (string, error) {
	if order, ok := utf16Order(data); ok {
		if len(data)%2 != 0 {
			return "", errors.New("the text is UTF-16 and cut short: save it again as UTF-8")
		}
		decoded, err := unicode.UTF16(order, unicode.UseBOM).NewDecoder().Bytes(data)
		if err != nil {
			return "", err
		}
		data = decoded
	}
	number := 0
	for line := range bytes.Lines(data) {
		if number++; !utf8.Valid(line) || bytes.IndexByte(line, 0) >= 0 {
			return "", &SyntaxError{number, "the text is neither UTF-8 nor UTF-16: save it as UTF-8"}
		}
	}
	return string(data), nil
}

// withoutMarks knows that files joined with cat have a mark at the start of each part.
func withoutMarks(text string) string {
	const mark = "\ufeff"
	return strings.ReplaceAll(strings.TrimLeft(text, mark), "\n"+mark, "\n")
}

// utf16Order also knows UTF-16 with no mark, by the zero byte of a first ASCII character.
func utf16Order(data []byte) (order unicode.Endianness, ok bool) {
	switch {
	case len(data) < 2:
		return order, false
	case data[0] == 0xff && data[1] == 0xfe, data[0] != 0 && data[1] == 0:
		return unicode.LittleEndian, true
	case data[0] == 0xfe && data[1] == 0xff, data[0] == 0 && data[1] != 0:
		return unicode.BigEndian, true
	}
	return order, false
}
