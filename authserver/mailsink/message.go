package mailsink

import (
	"encoding/base64"
	"io"
	"mime"
	"mime/quotedprintable"
	"net/mail"
	"strings"
)

// Message is a mail of one part, as its reader would see it.
type Message struct {
	// From and To are the addresses on the envelope.
	From, To string
	Subject  string
	// Body has "\n" for its line endings. SMTP gives the last line one if it had none.
	Body string
	// Header is not decoded.
	Header mail.Header
}

func decode(data io.Reader) (Message, error) {
	parsed, err := mail.ReadMessage(data)
	if err != nil {
		return Message{}, err
	}
	subject, err := new(mime.WordDecoder).DecodeHeader(parsed.Header.Get("Subject"))
	if err != nil {
		return Message{}, err
	}
	switch strings.ToLower(parsed.Header.Get("Content-Transfer-Encoding")) {
	case "quoted-printable":
		parsed.Body = quotedprintable.NewReader(parsed.Body)
	case "base64":
		parsed.Body = base64.NewDecoder(base64.StdEncoding, parsed.Body)
	}
	body, err := io.ReadAll(parsed.Body)
	return Message{Subject: subject, Body: strings.ReplaceAll(string(body), "\r\n", "\n"), Header: parsed.Header}, err
}
