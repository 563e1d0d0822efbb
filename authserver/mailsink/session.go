package mailsink

import (
	"io"
	"slices"

	"github.com/emersion/go-sasl"
	"github.com/emersion/go-smtp"

	"github.com/sealgate/sealgate/api/v1alpha1"
)

var errNeedsTLS = &smtp.SMTPError{Code: 530, EnhancedCode: smtp.EnhancedCode{5, 7, 0}, Message: "Must issue a STARTTLS command first"}

// session is one client's connection.
type session struct {
	options Options
	deliver func(Message)
	conn    *smtp.Conn

	authenticated bool
	from          string
	recipients    []string
}

func (s *session) AuthMechanisms() []string {
	switch {
	case s.options.Username == "":
		return nil
	case s.options.LoginOnly:
		return []string{sasl.Login}
	}
	return []string{sasl.Plain}
}

func (s *session) Auth(mechanism string) (sasl.Server, error) {
	switch {
	case !slices.Contains(s.AuthMechanisms(), mechanism):
		return nil, smtp.ErrAuthUnknownMechanism
	case mechanism == sasl.Login:
		return &login{check: s.check}, nil
	}
	return sasl.NewPlainServer(func(_, username, password string) error { return s.check(username, password) }), nil
}

func (s *session) check(username, password string) error {
	if s.authenticated = username == s.options.Username && password == s.options.Password; !s.authenticated {
		return smtp.ErrAuthFailed
	}
	return nil
}

func (s *session) Mail(from string, _ *smtp.MailOptions) error {
	switch _, encrypted := s.conn.TLSConnectionState(); {
	case s.options.TLS == v1alpha1.SMTPStartTLS && !encrypted:
		return errNeedsTLS
	case s.options.Username != "" && !s.authenticated:
		return smtp.ErrAuthRequired
	}
	s.from = from
	return nil
}

func (s *session) Rcpt(to string, _ *smtp.RcptOptions) error {
	s.recipients = append(s.recipients, to)
	return nil
}

func (s *session) Data(data io.Reader) error {
	message, err := decode(data)
	if err != nil {
		return err
	}
	for _, to := range s.recipients {
		message.From, message.To = s.from, to
		s.deliver(message)
	}
	return nil
}

func (s *session) Reset() { s.from, s.recipients = "", nil }

func (*session) Logout() error { return nil }

// login is the server's side of LOGIN, which package sasl lacks.
type login struct {
	check    func(username, password string) error
	username []byte
}

func (l *login) Next(response []byte) (challenge []byte, done bool, err error) {
	switch {
	case response == nil:
		return []byte("Username:"), false, nil
	case l.username == nil:
		l.username = response
		return []byte("Password:"), false, nil
	}
	return nil, true, l.check(string(l.username), string(response))
}
