package demo

import (
	"crypto/hmac"
	"crypto/rand"
	"crypto/sha256"
	"encoding/base64"
	"encoding/json"
	"fmt"
	"io"
	"net/http"
	"regexp"
	"slices"
	"strings"
	"sync"
	"time"

	"github.com/sealgate/sealgate/authserver/mailsink"
)

const (
	maxMessages = 50
	maxBodySize = 4 << 10
)

// Message is a mail or a text message that the server sent.
type Message struct {
	At time.Time
	To string
	// Subject is empty in a text message.
	Subject, Body string
}

// String is the message for a terminal.
func (m Message) String() string {
	heading := "Text message to " + m.To
	if m.Subject != "" {
		heading = fmt.Sprintf("Mail to %s: %s", m.To, m.Subject)
	}
	return heading + "\n  | " + strings.ReplaceAll(strings.TrimSpace(m.Body), "\n", "\n  | ") + "\n"
}

var firstLink = regexp.MustCompile(`(?m)^http://\S+$`)

// Link is the URL that the message asks its reader to open, or empty.
func (m Message) Link() string { return firstLink.FindString(m.Body) }

// notifiers is what the Realm needs in order to reach an inbox.
type notifiers struct{ MailAddr, TextURL, TextKey string }

// inbox stands in for a mail server and an SMS provider. The auth server reaches
// it as it would reach those: by SMTP, and by a signed webhook.
type inbox struct {
	notifiers
	sent func(Message)

	mu       sync.Mutex
	messages []Message
}

func (in *inbox) open() (shut func(), err error) {
	mail, err := mailsink.Start(mailsink.Options{}, func(m mailsink.Message) { in.add(Message{To: m.To, Subject: m.Subject, Body: m.Body}) })
	if err != nil {
		return nil, err
	}
	listener, err := listen(ipv4Loopback, 0)
	if err != nil {
		mail.Close()
		return nil, fmt.Errorf("starting the demo's SMS webhook: %w", err)
	}
	in.notifiers = notifiers{MailAddr: mail.Address, TextURL: "http://" + listener.Addr().String() + "/", TextKey: "key-" + rand.Text()}
	texts := &http.Server{Handler: http.HandlerFunc(in.takeText), ReadHeaderTimeout: 10 * time.Second}
	go func() { _ = texts.Serve(listener) }()
	return func() {
		mail.Close()
		_ = texts.Close()
	}, nil
}

func (in *inbox) takeText(w http.ResponseWriter, r *http.Request) {
	body, err := io.ReadAll(http.MaxBytesReader(w, r.Body, maxBodySize))
	mac := hmac.New(sha256.New, []byte(in.TextKey))
	_, _ = fmt.Fprintf(mac, "%s.%s.%s", r.Header.Get("Webhook-Id"), r.Header.Get("Webhook-Timestamp"), body)
	signed := hmac.Equal([]byte(r.Header.Get("Webhook-Signature")), []byte("v1,"+base64.StdEncoding.EncodeToString(mac.Sum(nil))))
	var text struct{ To, Text string }
	if err != nil || !signed || json.Unmarshal(body, &text) != nil {
		http.Error(w, "not a signed text message", http.StatusBadRequest)
		return
	}
	in.add(Message{To: text.To, Body: text.Text})
}

func (in *inbox) add(message Message) {
	in.mu.Lock()
	defer in.mu.Unlock()
	message.At = time.Now()
	in.messages = slices.Insert(in.messages[:min(len(in.messages), maxMessages-1)], 0, message)
	if in.sent != nil {
		in.sent(message)
	}
}

func (in *inbox) newestFirst() []Message {
	in.mu.Lock()
	defer in.mu.Unlock()
	return slices.Clone(in.messages)
}
