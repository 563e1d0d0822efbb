package notify

import (
	"crypto/rand"
	"encoding/base64"
	"errors"
	"fmt"
	netmail "net/mail"
	"slices"
	"strings"
	"unicode"

	"github.com/wneessen/go-mail"
)

// Message is a mail in plain text. Either part may hold text that users wrote.
type Message struct{ Subject, Body string }

func (m Message) compose(from, to string) (*mail.Msg, error) {
	sender, err := netmail.ParseAddress(from)
	if err != nil {
		return nil, fmt.Errorf("the sender: %w", err)
	}
	recipient, err := netmail.ParseAddress(to)
	if err != nil || recipient.Address != to {
		return nil, errors.New("the recipient is not one plain address")
	}
	msg := mail.NewMsg(mail.WithEncoding(mail.EncodingQP), mail.WithNoDefaultUserAgent())
	msg.FromMailAddress(sender)
	msg.ToMailAddress(recipient)
	msg.Subject(headerText(m.Subject))
	// The library would name this machine.
	msg.SetMessageIDWithValue(rand.Text() + sender.Address[strings.LastIndex(sender.Address, "@"):])
	// RFC 3834: no out-of-office reply, which could quote a code.
	msg.SetGenHeader("Auto-Submitted", "auto-generated")
	msg.SetBodyString(mail.TypeTextPlain, m.Body)
	return msg, nil
}

// maxWord is the longest word that fits a header's line, as it is or encoded.
const maxWord = 39

// headerText returns one line of text in a form that a reader shows unchanged.
// mime.WordEncoder would pass all ASCII as it is: even a word that is too long
// to fold, or one that imitates an encoded word and decodes to something else.
func headerText(text string) string {
	words := strings.FieldsFunc(strings.ToValidUTF8(text, "\uFFFD"), func(r rune) bool { return unicode.IsSpace(r) || unicode.IsControl(r) })
	text = strings.Join(words, " ")
	if !slices.ContainsFunc(words, needsEncoding) {
		return text
	}
	// An encoded word holds whole characters.
	chunks := []string{""}
	for _, r := range text {
		if len(chunks[len(chunks)-1])+len(string(r)) > maxWord {
			chunks = append(chunks, "")
		}
		chunks[len(chunks)-1] += string(r)
	}
	for i, chunk := range chunks {
		chunks[i] = "=?UTF-8?B?" + base64.StdEncoding.EncodeToString([]byte(chunk)) + "?="
	}
	return strings.Join(chunks, " ")
}

func needsEncoding(word string) bool {
	return len(word) > maxWord || strings.Contains(word, "=?") || strings.ContainsFunc(word, func(r rune) bool { return r > unicode.MaxASCII })
}
