package compile

import (
	"net"
	"net/url"
	"strconv"
	"strings"

	"github.com/sealgate/sealgate/internal/hostname"
)

// serverURL is a server that Sealgate connects to. The port may be empty.
type serverURL struct{ scheme, host, port string }

func parseServerURL(text string) (serverURL, bool) {
	parsed, err := url.Parse(text)
	if err != nil {
		return serverURL{}, false
	}
	host, err := hostname.Dialable(parsed.Hostname())
	return serverURL{parsed.Scheme, host, parsed.Port()}, err == nil && (parsed.Port() == "" || isPort(parsed.Port()))
}

func (u serverURL) origin() string {
	return u.scheme + "://" + strings.TrimSuffix(net.JoinHostPort(u.host, u.port), ":")
}

func isPort(text string) bool {
	port, err := strconv.ParseUint(text, 10, 16)
	return err == nil && port > 0
}
