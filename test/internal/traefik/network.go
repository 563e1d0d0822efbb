//go:build e2e

package traefik

import (
	"encoding/binary"
	"fmt"
	"io"
	"net"
	"sync"
	"testing"
)

// Network stands in for a cluster's DNS and pod network. It maps each "NAME:PORT"
// that Traefik may connect to onto a loopback address. Any other fails the test.
type Network map[string]string

// From RFC 1928.
const (
	socksVersion      = 5
	noAuthentication  = 0
	addressIPv4       = 1
	addressName       = 3
	succeeded         = 0
	connectionRefused = 5
)

// serve returns the address of a SOCKS5 proxy.
func (n Network) serve(t testing.TB) string {
	t.Helper()
	listener, err := net.Listen("tcp", "127.0.0.1:0")
	if err != nil {
		t.Fatal(err)
	}
	var running sync.WaitGroup
	running.Go(func() {
		for {
			client, err := listener.Accept()
			if err != nil {
				return
			}
			running.Go(func() { n.relay(t, client) })
		}
	})
	t.Cleanup(func() {
		listener.Close()
		running.Wait()
	})
	return listener.Addr().String()
}

func (n Network) relay(t testing.TB, client net.Conn) {
	defer client.Close()
	target, err := readTarget(client)
	if err != nil {
		return
	}
	addr, known := n[target]
	if !known {
		t.Errorf("Traefik tried to reach %s", target)
		return
	}
	server, err := net.Dial("tcp", addr)
	if err != nil {
		_ = reply(client, connectionRefused)
		return
	}
	defer server.Close()
	if reply(client, succeeded) != nil {
		return
	}
	go func() {
		_, _ = io.Copy(server, client)
		server.Close()
	}()
	_, _ = io.Copy(client, server)
}

// readTarget answers the greeting, and reads where the client wants to go.
func readTarget(client io.ReadWriter) (target string, err error) {
	read := func(count byte) []byte {
		field := make([]byte, count)
		if err == nil {
			_, err = io.ReadFull(client, field)
		}
		return field
	}
	methods := read(2)[1]
	if read(methods); err == nil {
		_, err = client.Write([]byte{socksVersion, noAuthentication})
	}
	if addressType := read(4)[3]; addressType != addressName {
		return "an IP address", err
	}
	name := read(read(1)[0])
	port := binary.BigEndian.Uint16(read(2))
	return fmt.Sprintf("%s:%d", name, port), err
}

func reply(client io.Writer, status byte) error {
	_, err := client.Write([]byte{socksVersion, status, 0, addressIPv4, 0, 0, 0, 0, 0, 0})
	return err
}
