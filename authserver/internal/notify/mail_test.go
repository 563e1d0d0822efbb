package notify

import (
	"context"
	"errors"
	"fmt"
	"io"
	"net"
	"strings"
	"testing"
	"time"

	"github.com/sealgate/sealgate/api/v1alpha1"
	"github.com/sealgate/sealgate/authserver/mailsink"
	"github.com/sealgate/sealgate/internal/compiled"
)

const (
	alice        = "alice@example.com"
	mailPassword = "pass wörd"
)

var (
	plain    = mailsink.Options{TLS: v1alpha1.SMTPNone}
	startTLS = mailsink.Options{TLS: v1alpha1.SMTPStartTLS, Username: "sealgate", Password: mailPassword}
	implicit = mailsink.Options{TLS: v1alpha1.SMTPImplicit, Username: "sealgate", Password: mailPassword}
)

// sink starts a mail server, and returns the settings that are right for it.
func sink(t *testing.T, options mailsink.Options) (*compiled.SMTP, chan mailsink.Message) {
	t.Helper()
	inbox := make(chan mailsink.Message, 10)
	server, err := mailsink.Start(options, func(m mailsink.Message) { inbox <- m })
	if err != nil {
		t.Fatal(err)
	}
	t.Cleanup(server.Close)
	return &compiled.SMTP{
		Address: server.Address, From: "Café <login@example.com>", TLS: options.TLS,
		Username: options.Username, Password: []byte(options.Password), CA: server.CA,
	}, inbox
}

// listen serves one connection on a free port.
func listen(t *testing.T, serve func(net.Conn)) (address string, stop func()) {
	t.Helper()
	listener, err := new(net.ListenConfig).Listen(t.Context(), "tcp", "127.0.0.1:0")
	if err != nil {
		t.Fatal(err)
	}
	stop = func() { _ = listener.Close() }
	t.Cleanup(stop)
	go func() {
		if conn, err := listener.Accept(); err == nil {
			defer conn.Close()
			serve(conn)
		}
	}()
	return listener.Addr().String(), stop
}

func TestMailArrivesInEveryMode(t *testing.T) {
	login := func(o mailsink.Options) mailsink.Options { o.LoginOnly = true; return o }
	body := "Grüße\n.\nhttps://login.example.com/link?token=" + strings.Repeat("a=3D_", 300) + "\n\nMAIL FROM:<bob@example.com>\n"
	for _, options := range []mailsink.Options{
		plain, startTLS, implicit, login(startTLS), login(implicit), {TLS: v1alpha1.SMTPStartTLS}, {TLS: v1alpha1.SMTPImplicit},
	} {
		server, inbox := sink(t, options)
		if err := Mail(t.Context(), server, alice, Message{"Your code", body}); err != nil || len(inbox) != 1 {
			t.Fatalf("%+v: %d mails, %v", options, len(inbox), err)
		}
		got := <-inbox
		from, _ := got.Header.AddressList("From")
		if got.From != "login@example.com" || got.To != alice || got.Subject != "Your code" || got.Body != body || from[0].Name != "Café" ||
			!strings.HasPrefix(got.Header.Get("Content-Type"), "text/plain") || !strings.HasSuffix(got.Header.Get("Message-Id"), "@example.com>") {
			t.Errorf("%+v: got %+v", options, got)
		}
	}
}

func TestMailRefusals(t *testing.T) {
	other, _ := sink(t, startTLS)
	down, stop := listen(t, func(net.Conn) {})
	wrongCA := func(s *compiled.SMTP) { s.CA = other.CA }
	wrongPassword := func(s *compiled.SMTP) { s.Password = append(s.Password, '!') }
	for _, c := range []struct {
		name, want string
		options    mailsink.Options
		change     func(*compiled.SMTP)
	}{
		{"wrong CA", "unknown authority", startTLS, wrongCA},
		{"wrong CA, implicit", "unknown authority", implicit, wrongCA},
		{"the system's roots", "x509", startTLS, func(s *compiled.SMTP) { s.CA = nil }},
		{"wrong name", "localhost", startTLS, func(s *compiled.SMTP) { s.Address = strings.Replace(s.Address, "127.0.0.1", "localhost", 1) }},
		{"no STARTTLS offered", "does not support STARTTLS", plain, func(s *compiled.SMTP) { s.TLS = v1alpha1.SMTPStartTLS }},
		{"no mode set", "does not support STARTTLS", plain, func(s *compiled.SMTP) { s.TLS = "" }},
		{"no TLS spoken", "TLS handshake", plain, func(s *compiled.SMTP) { s.TLS = v1alpha1.SMTPImplicit }},
		{"TLS demanded", "530", mailsink.Options{TLS: v1alpha1.SMTPStartTLS}, func(s *compiled.SMTP) { s.TLS = v1alpha1.SMTPNone }},
		{"wrong password", "535", startTLS, wrongPassword},
		{"wrong password, LOGIN", "535", mailsink.Options{TLS: v1alpha1.SMTPImplicit, Username: "u", Password: mailPassword, LoginOnly: true}, wrongPassword},
		{"no password", "authenticate", startTLS, func(s *compiled.SMTP) { s.Username = "" }},
		{"password in the clear", "without TLS", mailsink.Options{TLS: v1alpha1.SMTPNone, Username: "u", Password: mailPassword}, func(*compiled.SMTP) {}},
		{"server down", "refused", plain, func(s *compiled.SMTP) { stop(); s.Address = down }},
	} {
		server, inbox := sink(t, c.options)
		c.change(server)
		got := fmt.Sprint(Mail(t.Context(), server, alice, Message{"Your code", "271828"}))
		cause := strings.TrimPrefix(got, "send mail through "+server.Address)
		if !strings.Contains(cause, c.want) || strings.Contains(got, mailPassword) || strings.Contains(got, "271828") || len(inbox) > 0 {
			t.Errorf("%s: %d mails, %s", c.name, len(inbox), got)
		}
	}
	if Mail(t.Context(), nil, alice, Message{}) == nil {
		t.Error("mail was sent through no server")
	}
}

func TestAHangingMailServerIsHungUpOn(t *testing.T) {
	ctx, cancel := context.WithCancel(t.Context())
	closed := make(chan struct{})
	address, _ := listen(t, func(conn net.Conn) {
		_, _ = io.WriteString(conn, "220 ready\r\n")
		_, _ = conn.Read(make([]byte, 1))
		cancel()
		_, _ = io.Copy(io.Discard, conn)
		close(closed)
	})
	if err := Mail(ctx, &compiled.SMTP{Address: address, From: alice}, alice, Message{}); !errors.Is(err, context.Canceled) {
		t.Errorf("got %v", err)
	}
	select {
	case <-closed:
	case <-time.After(timeout):
		t.Error("the connection is still open")
	}
}

func TestUsersTextStaysTextInHeaders(t *testing.T) {
	server, inbox := sink(t, plain)
	long := strings.Repeat("x", 3000)
	for written, want := range map[string]string{
		"Laptop\r\nBcc: bob@example.com\r\n\r\nbody": "Laptop Bcc: bob@example.com body",
		"a\x00b\u2028c\xff":                          "a b c\uFFFD",
		"=?utf-8?q?Hello=0D=0A?=":                    "=?utf-8?q?Hello=0D=0A?=",
		strings.Repeat("日本語 é", 20):                  strings.Repeat("日本語 é", 20),
		strings.Repeat("word ", 50) + "end":          strings.Repeat("word ", 50) + "end",
		long:                                         long,
	} {
		if err := Mail(t.Context(), server, alice, Message{written, "text\n"}); err != nil || len(inbox) != 1 {
			t.Fatalf("%.40q: %d mails, %v", written, len(inbox), err)
		}
		if got := <-inbox; got.Subject != want || got.Body != "text\n" || got.Header.Get("Bcc") != "" {
			t.Errorf("%.40q: got %+v", written, got)
		}
	}
	for _, to := range []string{"", alice + "\r\nRCPT TO:<bob@example.com>", alice + ", bob@example.com", alice + " <bob@example.com>", `"a> <b"@example.com`} {
		if err := Mail(t.Context(), server, to, Message{}); err == nil || len(inbox) > 0 {
			t.Errorf("mail was sent to %q", to)
		}
	}
}
