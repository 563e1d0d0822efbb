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

// Ports come from below the range that kernels pick from, so that no outgoing
// connection takes one before its program starts, or while it restarts.
const (
	firstPort = 12000
	portCount = 10000
)

// claims keeps the sockets of claim from the garbage collector, which would close them.
var claims sync.Map

// FreeAddr returns a loopback address for a program to listen on. No other
// call gets it while this process lives, in this package's tests or another's.
func FreeAddr(t testing.TB) string {
	t.Helper()
	for range 100 {
		port := firstPort + rand.IntN(portCount)
		if !claim(port) {
			continue
		}
		addr := loopback(port)
		if listener, err := net.Listen("tcp", addr); err == nil && listener.Close() == nil {
			return addr
		}
	}
	t.Fatal("found no free port on 127.0.0.1")
	return ""
}

// claim takes a lock that every process sees and the kernel releases: a UDP
// socket. It is not on the port itself, where Caddy listens for HTTP/3.
func claim(port int) bool {
	socket, err := net.ListenPacket("udp", loopback(port+portCount))
	if err != nil {
		return false
	}
	claims.Store(port, socket)
	return true
}

func loopback(port int) string { return fmt.Sprintf("127.0.0.1:%d", port) }

// Port is the port of an address, or of a URL with no path.
func Port(addr string) string { return addr[strings.LastIndex(addr, ":")+1:] }
