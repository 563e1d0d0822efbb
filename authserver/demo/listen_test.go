package demo

import (
	"net"
	"strings"
	"testing"
)

func TestAPortBusyOnEitherLoopbackNamesTheFlag(t *testing.T) {
	listeners, err := listenFront(0)
	if err != nil {
		t.Fatal(err)
	}
	defer closeAll(listeners)
	port := portOf(listeners[0])
	// Closing each in turn leaves only the IPv6 one busy, where there is one.
	for _, busy := range listeners {
		if address := busy.Addr().(*net.TCPAddr); !address.IP.IsLoopback() || portOf(busy) != port {
			t.Errorf("listening on %s", address)
		}
		err := Run(t.Context(), Config{Port: port, Ready: func(Guide) { panic("the demo started on a busy port") }})
		if err == nil || !strings.Contains(err.Error(), "--port") {
			t.Errorf("with %s busy: %v", busy.Addr(), err)
		}
		_ = busy.Close()
	}
}
