//go:build e2e

package soak_test

import (
	"io"
	"net"
	"net/url"
	"sync"
	"testing"

	"github.com/sealgate/sealgate/test/internal/expect"
)

// relay passes connections on to one of the test's own programs. While it is
// stalled they stay open and carry nothing, as when a network drops packets.
type relay struct{ flowing sync.RWMutex }

// relayURL returns the URL with a relay in place of its host.
func relayURL(t *testing.T, target string) (*relay, string) {
	parsed, err := url.Parse(target)
	expect.NoError(t, err)
	listener, err := net.Listen("tcp", "127.0.0.1:0")
	expect.NoError(t, err)
	t.Cleanup(func() { _ = listener.Close() })
	r, to := &relay{}, parsed.Host
	go func() {
		for {
			near, err := listener.Accept()
			if err != nil {
				return
			}
			far, err := net.Dial("tcp", to)
			if err != nil {
				_ = near.Close()
				continue
			}
			go r.carry(near, far)
			go r.carry(far, near)
		}
	}()
	parsed.Host = listener.Addr().String()
	return r, parsed.String()
}

func (r *relay) carry(from io.Reader, to io.WriteCloser) {
	defer to.Close()
	for buffer := make([]byte, 32<<10); ; {
		n, readErr := from.Read(buffer)
		r.flowing.RLock()
		_, writeErr := to.Write(buffer[:n])
		r.flowing.RUnlock()
		if readErr != nil || writeErr != nil {
			return
		}
	}
}

func (r *relay) stall() (resume func()) {
	r.flowing.Lock()
	return r.flowing.Unlock
}
