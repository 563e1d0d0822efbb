// Package mailsink is a real SMTP server on loopback that delivers to a
// function, for the demo and for tests.
package mailsink

import (
	"context"
	"crypto/tls"
	"fmt"
	"io"
	"log"
	"net"
	"time"

	"github.com/emersion/go-smtp"

	"github.com/sealgate/sealgate/api/v1alpha1"
)

const (
	maxMessageSize = 1 << 20
	idleTimeout    = time.Minute
)

// Options configures a Server. The zero value takes any mail, in the clear.
type Options struct {
	// TLS is as in the Realm, but empty means None. Under StartTLS, mail is
	// refused until the client has started it.
	TLS v1alpha1.SMTPSecurity
	// Username and Password are required of clients, unless Username is empty.
	Username, Password string
	// LoginOnly offers the mechanism LOGIN instead of PLAIN.
	LoginOnly bool
}

// Server is a running mail server.
type Server struct {
	// Address is its host and port.
	Address string
	// CA is the PEM certificate that a client must trust, if there is TLS.
	CA []byte

	smtp     *smtp.Server
	listener net.Listener
}

// Start serves until Close. It calls deliver once for each recipient, before
// the client learns that its mail was accepted, and concurrently for concurrent clients.
func Start(options Options, deliver func(Message)) (*Server, error) {
	s := &Server{smtp: smtp.NewServer(smtp.BackendFunc(func(conn *smtp.Conn) (smtp.Session, error) {
		return &session{options: options, deliver: deliver, conn: conn}, nil
	}))}
	s.smtp.Domain, s.smtp.EnableSMTPUTF8, s.smtp.MaxMessageBytes = "localhost", true, maxMessageSize
	s.smtp.ReadTimeout, s.smtp.WriteTimeout = idleTimeout, idleTimeout
	s.smtp.ErrorLog = log.New(io.Discard, "", 0)
	secure := options.TLS == v1alpha1.SMTPStartTLS || options.TLS == v1alpha1.SMTPImplicit
	s.smtp.AllowInsecureAuth = !secure

	var err error
	if secure {
		if s.smtp.TLSConfig, s.CA, err = selfSigned(); err != nil {
			return nil, fmt.Errorf("make the mail server's certificate: %w", err)
		}
	}
	if s.listener, err = new(net.ListenConfig).Listen(context.Background(), "tcp", "127.0.0.1:0"); err != nil {
		return nil, fmt.Errorf("start the mail server: %w", err)
	}
	if options.TLS == v1alpha1.SMTPImplicit {
		s.listener = tls.NewListener(s.listener, s.smtp.TLSConfig)
	}
	s.Address = s.listener.Addr().String()
	go func() { _ = s.smtp.Serve(s.listener) }()
	return s, nil
}

// Close frees the port and ends every connection. It may be called again.
func (s *Server) Close() {
	_ = s.smtp.Close()
	// Serve may not have got as far as noting the listener.
	_ = s.listener.Close()
}
