package admin

import (
	"fmt"
	"io"
	"time"

	"github.com/sealgate/sealgate/authserver/internal/audit"
)

// Result is what a change did to one account.
type Result struct {
	User   string `json:"user"`
	Source string `json:"source"`
	// Locked is the account's state afterwards.
	Locked bool `json:"locked"`
	// Events are those that a server will log. There are none if nothing changed.
	Events   []Event  `json:"events"`
	Warnings []string `json:"warnings"`
	// Code and CodeExpiresAt are set only by IssueCode. The database cannot give the code again.
	Code          string     `json:"code,omitempty"`
	CodeExpiresAt *time.Time `json:"codeExpiresAt,omitempty"`

	summary string
}

// Event is an entry for the audit log.
type Event struct {
	Event  string `json:"event"`
	SignIn string `json:"signIn"`
	Device string `json:"device"`
	Detail string `json:"detail"`
}

func eventOf(entry audit.Entry) Event {
	event := Event{Event: string(entry.Event), Device: entry.Device.String(), Detail: entry.Detail}
	if entry.SignIn != (audit.Entry{}).SignIn {
		event.SignIn = entry.SignIn.String()
	}
	return event
}

func (r *Result) count(kind audit.Event) (count int) {
	for _, event := range r.Events {
		if event.Event == string(kind) {
			count++
		}
	}
	return count
}

func (r *Result) signInsEnded() string {
	if ended := r.count(audit.SignInEnded); ended != 1 {
		return fmt.Sprintf("%d sign-ins", ended)
	}
	return "1 sign-in"
}

func (r *Result) whom() string { return fmt.Sprintf("%s (%s)", r.User, r.Source) }

func (r *Result) saying(format string, args ...any) *Result {
	r.summary = fmt.Sprintf(format, args...)
	return r
}

func (r *Result) warn(format string, args ...any) {
	r.Warnings = append(r.Warnings, fmt.Sprintf(format, args...))
}

func (r *Result) writeText(out, notes io.Writer) error {
	for _, warning := range r.Warnings {
		_, _ = fmt.Fprintln(notes, "warning:", printable(warning))
	}
	_, err := fmt.Fprintln(out, printable(r.summary))
	return err
}
