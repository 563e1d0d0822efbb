//go:build e2e

package process

import (
	"fmt"
	"math/rand/v2"
	"net"
	"strings"
	"sync"
	"testing"
)

var handedOut sync.Map

// FreeAddr returns a loopback address for a program to listen on. Its port is
// below the range that kernels pick from, so that no outgoing connection takes
// it before the program starts, or while it restarts.
func FreeAddr(t testing.TB) string {
	t.Helper()
	for range 100 {
		addr := fmt.Sprintf("127.0.0.1:%d", 12000+rand.IntN(20000))
		if _, used := handedOut.LoadOrStore(addr, true); used {
			continue
		}
		if listener, err := net.Listen("tcp", addr); err == nil && listener.Close() == nil {
			return addr
		}
	}
	t.Fatal("found no free port on 127.0.0.1")
	return ""
}

// Port is the port of an address, or of a URL with no path.
func Port(addr string) string { return addr[strings.LastIndex(addr, ":")+1:] }
