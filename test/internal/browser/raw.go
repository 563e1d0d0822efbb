//go:build e2e

package browser

import (
	"bufio"
	"crypto/rand"
	"crypto/tls"
	"io"
	"net/http"
	"strings"
	"time"

	"github.com/sealgate/sealgate/test/internal/app"
	"github.com/sealgate/sealgate/test/internal/wait"
)

// Raw connects to an https origin and sends the lines as they are, for requests
// that net/http would tidy or refuse. It adds only a tag: no Host and no cookies.
func (b *Browser) Raw(origin string, lines ...string) *Page {
	b.t.Helper()
	server := b.parse(origin)
	plain, err := b.dial(b.t.Context(), "tcp", server.Host)
	if err != nil {
		b.t.Fatal(err)
	}
	conn := tls.Client(plain, &tls.Config{RootCAs: b.transport.TLSClientConfig.RootCAs, ServerName: server.Hostname()})
	defer conn.Close()
	if err := conn.SetDeadline(time.Now().Add(wait.Patience)); err != nil {
		b.t.Fatal(err)
	}
	tag := rand.Text()
	if _, err := io.WriteString(conn, strings.Join(lines, "\r\n")+"\r\n"+app.TagHeader+": "+tag+"\r\n\r\n"); err != nil {
		b.t.Fatal(err)
	}
	response, err := http.ReadResponse(bufio.NewReader(conn), nil)
	if err != nil {
		b.t.Fatalf("%s: %v", lines[0], err)
	}
	defer response.Body.Close()
	page, err := read(response, lines[0], tag)
	if err != nil {
		b.t.Fatalf("%s: %v", lines[0], err)
	}
	return page
}
