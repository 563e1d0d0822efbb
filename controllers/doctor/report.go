package doctor

import (
	"fmt"
	"io"
	"strings"
	"unicode"
)

// Severity says whether a Finding fails the examination.
type Severity string

// The severities.
const (
	Problem Severity = "problem"
	// Note is for what may well be meant, or cannot be judged from the cluster.
	Note Severity = "note"
)

// Finding is one thing that is wrong, and what to do about it.
type Finding struct {
	Severity  Severity
	Text, Fix string
}

func problem(format string, args ...any) Finding {
	return Finding{Severity: Problem, Text: fmt.Sprintf(format, args...)}
}

func note(format string, args ...any) Finding {
	return Finding{Severity: Note, Text: fmt.Sprintf(format, args...)}
}

func (f Finding) fix(format string, args ...any) Finding {
	f.Fix = fmt.Sprintf(format, args...)
	return f
}

// Report is the result of an examination.
type Report struct {
	Findings []Finding
	// Resources and Routes count Sealgate's resources, and all Ingresses and HTTPRoutes.
	Resources, Routes int
}

// Err is nil if there are only notes.
func (r Report) Err() error {
	if problems := len(r.of(Problem)); problems > 0 {
		return fmt.Errorf("found %s in %s", count(problems, "problem"), r.scope())
	}
	return nil
}

// Render writes the problems and then the notes. If there is a problem, the summary is Err's.
func (r Report) Render(w io.Writer) error {
	var text strings.Builder
	for _, f := range append(r.of(Problem), r.of(Note)...) {
		fmt.Fprintf(&text, "%-8s %s.\n    fix  %s\n\n", f.Severity, printable(f.Text), printable(f.Fix))
	}
	if r.Err() == nil {
		fmt.Fprintf(&text, "Found no problem in %s", r.scope())
		if len(r.Findings) > 0 {
			fmt.Fprintf(&text, ", but see the %s above", count(len(r.Findings), "note"))
		}
		text.WriteString(".\n")
	}
	_, err := io.WriteString(w, text.String())
	return err
}

func (r Report) of(severity Severity) (findings []Finding) {
	for _, f := range r.Findings {
		if f.Severity == severity {
			findings = append(findings, f)
		}
	}
	return findings
}

func (r Report) scope() string {
	return count(r.Resources, "resource") + " and " + count(r.Routes, "route")
}

func count(n int, noun string) string {
	if n != 1 {
		noun += "s"
	}
	return fmt.Sprint(n, " ", noun)
}

// printable keeps what an app team wrote in a status or an annotation from driving the admin's terminal.
func printable(text string) string {
	return strings.Map(func(r rune) rune {
		if unicode.IsPrint(r) {
			return r
		}
		return ' '
	}, text)
}
