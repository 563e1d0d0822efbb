package admin

import (
	"cmp"
	"encoding/json"
	"fmt"
	"io"
	"strings"
	"text/tabwriter"
	"time"
	"unicode/utf16"
)

// Output is a List, a Result or a Copy. Its JSON is a public format, made of types of
// its own, so that no field added to the database can leak into it.
type Output interface {
	writeText(out, notes io.Writer) error
}

// Format is a way to print an Output.
type Format string

// The formats.
const (
	Table Format = "table"
	JSON  Format = "json"
)

// Write prints an Output. Warnings go to notes, unless they are part of the JSON.
func (f Format) Write(out, notes io.Writer, output Output) error {
	if f != JSON {
		return output.writeText(out, notes)
	}
	encoded, err := json.MarshalIndent(output, "", "  ")
	if err != nil {
		return err
	}
	// encoding/json leaves DEL, C1 controls and bidirectional overrides as they are.
	_, err = fmt.Fprintln(out, escapeInvisible(string(encoded), func(r rune) (escaped string) {
		if r == '\n' {
			return "\n" // Only the indentation has any left.
		}
		for _, unit := range utf16.AppendRune(nil, r) {
			escaped += fmt.Sprintf(`\u%04x`, unit)
		}
		return escaped
	}))
	return err
}

type cell struct{ heading, text string }

// Row is a User, a SignIn or a Device.
type Row interface{ cells() []cell }

// List is a table. An empty one is not nil, so its JSON is [].
type List[R Row] []R

func (l List[R]) writeText(out, _ io.Writer) error {
	table := tabwriter.NewWriter(out, 0, 0, 2, ' ', 0)
	line := func(row R, text func(cell) string) {
		var texts []string
		for _, c := range row.cells() {
			texts = append(texts, cmp.Or(printable(text(c)), "-"))
		}
		_, _ = fmt.Fprintln(table, strings.Join(texts, "\t")) // Nothing is written before Flush.
	}
	var blank R
	line(blank, func(c cell) string { return c.heading })
	for _, row := range l {
		line(row, func(c cell) string { return c.text })
	}
	return table.Flush()
}

// moment is a time in UTC to the second, or nil for the zero time.
func moment(t time.Time) *time.Time {
	if t.IsZero() {
		return nil
	}
	return new(t.UTC().Truncate(time.Second))
}

func timeText(t *time.Time) string {
	if t == nil {
		return ""
	}
	return t.Format(time.RFC3339)
}

func yesOrNo(yes bool) string {
	if yes {
		return "yes"
	}
	return "no"
}
