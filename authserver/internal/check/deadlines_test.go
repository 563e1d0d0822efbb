package check

import (
	"errors"
	"net"
	"os"
	"testing"
	"testing/synctest"
	"time"
)

func TestASilentPeerTimesOutWithinTheSlack(t *testing.T) {
	for name, deadlines := range map[string][]time.Duration{
		"first":          {10 * time.Second},
		"nudged":         {10 * time.Second, 10*time.Second + deadlineSlack/2},
		"nudged further": {10 * time.Second, 10600 * time.Millisecond, 11200 * time.Millisecond},
		"extended":       {10 * time.Second, 10 * time.Minute},
		"shortened":      {10 * time.Minute, 10 * time.Second},
		"cut by a hair":  {10 * time.Second, 10*time.Second - time.Millisecond},
	} {
		t.Run(name, func(t *testing.T) {
			expectTimeout(t, deadlines, net.Conn.SetReadDeadline, net.Conn.Read, net.Conn.Write)
			expectTimeout(t, deadlines, net.Conn.SetWriteDeadline, net.Conn.Write, net.Conn.Read)
			expectTimeout(t, deadlines, net.Conn.SetDeadline, net.Conn.Read, net.Conn.Write)
		})
	}
}

// expectTimeout moves a byte under each deadline but the last, for which the peer is silent.
func expectTimeout(t *testing.T, deadlines []time.Duration, set func(net.Conn, time.Time) error, move, answer func(net.Conn, []byte) (int, error)) {
	synctest.Test(t, func(t *testing.T) {
		peer, own := net.Pipe()
		conn, start, last := &lazyConn{Conn: own}, time.Now(), deadlines[len(deadlines)-1]
		for _, deadline := range deadlines[:len(deadlines)-1] {
			go func() { _, _ = answer(peer, []byte{0}) }()
			_ = set(conn, start.Add(deadline))
			if _, err := move(conn, []byte{0}); err != nil {
				t.Fatal(err)
			}
		}
		_ = set(conn, start.Add(last))
		_, err := move(conn, []byte{0})
		if waited := time.Since(start); !errors.Is(err, os.ErrDeadlineExceeded) || waited > last || waited <= last-deadlineSlack {
			t.Errorf("got %v after %v, want a timeout at %v", err, waited, last)
		}
	})
}
