package ldap

import (
	"context"
	"crypto/tls"
	"errors"
	"fmt"
	"io"
	"net"
	"strings"
	"syscall"
	"time"

	goldap "github.com/go-ldap/ldap/v3"

	"github.com/sealgate/sealgate/internal/compiled"
	"github.com/sealgate/sealgate/internal/tlsclient"
	"github.com/sealgate/sealgate/internal/upstream"
)

type connection struct {
	*compiled.LDAP
	conn *goldap.Conn
}

// connected runs work on a new connection that is bound as the bind account,
// and cuts it off when the time is up.
func (s *Source) connected(ctx context.Context, work func(*connection) error) error {
	ctx, cancel := context.WithTimeoutCause(ctx, s.settings.Timeout, fmt.Errorf("no answer within the timeout of %v", s.settings.Timeout))
	defer cancel()
	err := s.connect(ctx, work)
	switch {
	case err == nil || errors.Is(err, upstream.ErrRefused):
		return err
	case ctx.Err() != nil:
		err = context.Cause(ctx)
	}
	return fmt.Errorf("directory %s: %w", s.settings.Address, err)
}

func (s *Source) connect(ctx context.Context, work func(*connection) error) error {
	socket, err := new(net.Dialer).DialContext(ctx, "tcp", s.settings.Address)
	if err != nil {
		return fmt.Errorf("cannot connect: check url, and that the directory is up: %w", err)
	}
	// The library takes no context. This also closes the socket when the caller returns.
	context.AfterFunc(ctx, func() { _ = socket.Close() })
	conn, err := s.secure(ctx, socket)
	if err != nil {
		return err
	}
	defer func() { _ = conn.Close() }()
	c := &connection{LDAP: s.settings, conn: conn}
	if c.BindDN != "" {
		if err := c.bindSearcher(); err != nil {
			return err
		}
	}
	return work(c)
}

func (s *Source) secure(ctx context.Context, socket net.Conn) (*goldap.Conn, error) {
	host, _, _ := net.SplitHostPort(s.settings.Address)
	config := tlsclient.Trusting(s.settings.CA)
	config.ServerName = host
	if s.settings.Security == compiled.LDAPS {
		secured := tls.Client(socket, config)
		if err := secured.HandshakeContext(ctx); errors.Is(err, io.EOF) || errors.Is(err, syscall.ECONNRESET) {
			return nil, errors.New("the port does not speak LDAPS: check url, and use ldap:// for StartTLS")
		} else if err != nil {
			return nil, tlsError("LDAPS", err)
		}
		socket = secured
	}
	conn := goldap.NewConn(socket, s.settings.Security == compiled.LDAPS)
	// Closing the socket ends every wait. This is only a backstop.
	conn.SetTimeout(s.settings.Timeout + time.Second)
	conn.Start()
	if s.settings.Security != compiled.LDAPS && s.settings.Security != compiled.LDAPPlaintext {
		if err := conn.StartTLS(config); err != nil {
			_ = conn.Close()
			return nil, tlsError("StartTLS", err)
		}
	}
	return conn, nil
}

func tlsError(method string, err error) error {
	// The library flattens the handshake's error into text.
	if _, cause, ok := strings.Cut(err.Error(), "x509: "); ok {
		return fmt.Errorf("its certificate is not accepted (%s): check caSecretRef, and the host in url", strings.TrimSuffix(cause, ")"))
	}
	return fmt.Errorf("%s failed: check the scheme and the port in url, and that the directory has a certificate: %w", method, err)
}

// bindSearcher's error is never a refusal: the user has done nothing wrong.
func (c *connection) bindSearcher() error {
	_, err := c.conn.SimpleBind(&goldap.SimpleBindRequest{Username: c.BindDN, Password: string(c.BindPassword), AllowEmptyPassword: c.BindDN == ""})
	switch {
	case err == nil:
		return nil
	case goldap.IsErrorAnyOf(err, goldap.LDAPResultStrongAuthRequired, goldap.LDAPResultConfidentialityRequired):
		return fmt.Errorf("it requires TLS: remove insecurePlaintext: %w", err)
	case goldap.IsErrorAnyOf(err, goldap.LDAPResultInvalidCredentials, goldap.LDAPResultInvalidDNSyntax, goldap.LDAPResultNoSuchObject):
		return fmt.Errorf("the bind account %q is not accepted (%s): check bindDN and bindPasswordSecretRef", c.BindDN, bindFailure(err))
	}
	return fmt.Errorf("binding as %s: %w", c.searcher(), err)
}

func (c *connection) bindUser(dn, password string) error {
	// The control makes OpenLDAP say that a password must be changed, which it otherwise accepts.
	result, err := c.conn.SimpleBind(goldap.NewSimpleBindRequest(dn, password, []goldap.Control{goldap.NewControlBeheraPasswordPolicy()}))
	if result != nil {
		if policy, ok := goldap.FindControl(result.Controls, goldap.ControlTypeBeheraPasswordPolicy).(*goldap.ControlBeheraPasswordPolicy); ok && policy.Error >= 0 {
			return refused(strings.ToLower(policy.ErrorString))
		}
	}
	switch {
	case err == nil:
		return nil
	// Beside a wrong password, these are how directories answer for an account
	// that has no password, is locked, or is inactive.
	case goldap.IsErrorAnyOf(err, goldap.LDAPResultInvalidCredentials, goldap.LDAPResultInappropriateAuthentication,
		goldap.LDAPResultConstraintViolation, goldap.LDAPResultUnwillingToPerform):
		return refused(bindFailure(err))
	}
	return fmt.Errorf("binding as %q: %w", dn, err)
}

// activeDirectoryCauses are the codes in Active Directory's answer to a bind.
var activeDirectoryCauses = map[string]string{
	"530": "outside the account's logon hours",
	"531": "not one of the account's workstations",
	"532": "the password has expired",
	"533": "the account is disabled",
	"701": "the account has expired",
	"773": "the password must be changed",
	"775": "the account is locked",
}

func bindFailure(err error) string {
	_, data, _ := strings.Cut(err.Error(), ", data ")
	code, _, _ := strings.Cut(data, ",")
	if cause, ok := activeDirectoryCauses[code]; ok {
		return cause
	}
	if answer, ok := errors.AsType[*goldap.Error](err); ok {
		return strings.ToLower(goldap.LDAPResultCodeMap[answer.ResultCode])
	}
	return err.Error()
}

func (c *connection) searcher() string {
	if c.BindDN == "" {
		return "an anonymous client (there is no bindDN)"
	}
	return fmt.Sprintf("the bind account %q", c.BindDN)
}
