package demo

import (
	"errors"
	"fmt"
	"net"
	"net/netip"
	"syscall"
)

var ipv4Loopback = netip.AddrFrom4([4]byte{127, 0, 0, 1})

// listenFront takes one port on IPv4 loopback, and on IPv6 loopback if the
// machine has it. Browsers try IPv6 first, so a port that another program holds
// there is of no use.
func listenFront(port uint16) ([]net.Listener, error) {
	const attempts = 10
	for attempt := 1; ; attempt++ {
		v4, err := listen(ipv4Loopback, port)
		if err != nil {
			return nil, portError(port, err)
		}
		v6, err := listen(netip.IPv6Loopback(), portOf(v4))
		if err == nil {
			return []net.Listener{v4, v6}, nil
		}
		if !errors.Is(err, syscall.EADDRINUSE) {
			return []net.Listener{v4}, nil
		}
		_ = v4.Close()
		if port != 0 || attempt == attempts {
			return nil, portError(port, err)
		}
	}
}

func portError(port uint16, cause error) error {
	return fmt.Errorf("cannot use port %d (%w): choose another with --port, or a free one with --port 0", port, cause)
}

// backListeners are the auth server's, which only the proxy connects to.
type backListeners struct{ check, portal, admin net.Listener }

func listenBack() (backListeners, error) {
	var back backListeners
	for _, listener := range []*net.Listener{&back.check, &back.portal, &back.admin} {
		var err error
		if *listener, err = listen(ipv4Loopback, 0); err != nil {
			closeAll(back.all())
			return backListeners{}, err
		}
	}
	return back, nil
}

func (b backListeners) all() []net.Listener { return []net.Listener{b.check, b.portal, b.admin} }

func listen(address netip.Addr, port uint16) (net.Listener, error) {
	return net.Listen("tcp", netip.AddrPortFrom(address, port).String())
}

func portOf(listener net.Listener) uint16 {
	return listener.Addr().(*net.TCPAddr).AddrPort().Port()
}

func closeAll(listeners []net.Listener) {
	for _, listener := range listeners {
		if listener != nil {
			_ = listener.Close()
		}
	}
}
