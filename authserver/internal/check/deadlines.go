package check

import (
	"crypto/tls"
	"net"
	"time"
)

// deadlineSlack is how early a connection may time out.
const deadlineSlack = time.Second

// Listen prepares a listener for NewServer. tlsConfig may be nil.
func Listen(listener net.Listener, tlsConfig *tls.Config) net.Listener {
	if tlsConfig != nil {
		// Closing a TLS connection writes to it from another goroutine, which a lazyConn does not allow.
		return tls.NewListener(listener, tlsConfig)
	}
	return lazyListener{listener}
}

type lazyListener struct{ net.Listener }

func (l lazyListener) Accept() (net.Conn, error) {
	conn, err := l.Listener.Accept()
	if err != nil {
		return nil, err
	}
	return &lazyConn{Conn: conn}, nil
}

// lazyConn moves a deadline only when it is about to read or write, and only by
// deadlineSlack or more. fasthttp would move three timers for each request.
type lazyConn struct {
	net.Conn
	read, write deadline
}

func (c *lazyConn) SetReadDeadline(at time.Time) error {
	c.read.wanted = at
	return nil
}

func (c *lazyConn) SetWriteDeadline(at time.Time) error {
	c.write.wanted = at
	return nil
}

func (c *lazyConn) SetDeadline(at time.Time) error {
	c.read.wanted, c.write.wanted = at, at
	return nil
}

func (c *lazyConn) Read(buffer []byte) (int, error) {
	if err := c.read.apply(c.Conn.SetReadDeadline); err != nil {
		return 0, err
	}
	return c.Conn.Read(buffer)
}

func (c *lazyConn) Write(data []byte) (int, error) {
	if err := c.write.apply(c.Conn.SetWriteDeadline); err != nil {
		return 0, err
	}
	return c.Conn.Write(data)
}

type deadline struct{ wanted, inForce time.Time }

func (d *deadline) apply(set func(time.Time) error) error {
	if early := d.wanted.Sub(d.inForce); 0 <= early && early < deadlineSlack {
		return nil
	}
	d.inForce = d.wanted
	return set(d.wanted)
}
