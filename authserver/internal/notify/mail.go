package notify

import (
	"cmp"
	"context"
	"crypto/tls"
	"errors"
	"fmt"
	"net"

	"github.com/wneessen/go-mail"

	"github.com/sealgate/sealgate/api/v1alpha1"
	"github.com/sealgate/sealgate/internal/compiled"
	"github.com/sealgate/sealgate/internal/tlsclient"
)

// Mail returns nil once server has accepted m for to, which is one plain address.
// A nil server is an error.
func Mail(ctx context.Context, server *compiled.SMTP, to string, m Message) error {
	if server == nil {
		return errors.New("no mail server is in force: see the Realm's status")
	}
	ctx, cancel := bounded(ctx)
	defer cancel()
	if err := send(ctx, server, to, m); err != nil {
		return fmt.Errorf("send mail through %s: %w", server.Address, cmp.Or(context.Cause(ctx), err))
	}
	return nil
}

func send(ctx context.Context, server *compiled.SMTP, to string, m Message) error {
	msg, err := m.compose(server.From, to)
	if err != nil {
		return err
	}
	client, err := newClient(ctx, server)
	if err != nil {
		return err
	}
	// A server that has taken the mail and then hangs up has not failed.
	if err := client.DialAndSendWithContext(ctx, msg); !msg.IsDelivered() {
		return err
	}
	return nil
}

// newClient returns a client whose connection is closed when ctx ends. The
// library has a deadline for each step, but none for the whole exchange.
func newClient(ctx context.Context, server *compiled.SMTP) (*mail.Client, error) {
	host, _, err := net.SplitHostPort(server.Address)
	if err != nil {
		return nil, err
	}
	config := tlsclient.Trusting(server.CA)
	config.ServerName = host
	dial := func(context.Context, string, string) (net.Conn, error) {
		conn, err := new(net.Dialer).DialContext(ctx, "tcp", server.Address)
		if err != nil {
			return nil, err
		}
		context.AfterFunc(ctx, func() { _ = conn.Close() })
		if server.TLS == v1alpha1.SMTPImplicit {
			return tls.Client(conn, config), nil
		}
		return conn, nil
	}
	// To the library, this policy is about STARTTLS alone.
	startTLS := mail.TLSMandatory
	if server.TLS == v1alpha1.SMTPImplicit || server.TLS == v1alpha1.SMTPNone {
		startTLS = mail.NoTLS
	}
	options := []mail.Option{mail.WithDialContextFunc(dial), mail.WithTLSConfig(config), mail.WithTLSPolicy(startTLS)}
	if server.Username != "" {
		if server.TLS == v1alpha1.SMTPNone {
			return nil, errors.New("a password is never sent without TLS")
		}
		// Servers often advertise stronger mechanisms that their password store cannot serve.
		options = append(options, mail.WithOpportunisticSMTPAuth(mail.SMTPAuthPlain, mail.SMTPAuthLogin),
			mail.WithUsername(server.Username), mail.WithPassword(string(server.Password)))
	}
	return mail.NewClient(host, options...)
}
