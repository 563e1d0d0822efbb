//go:build bench

package bench

import (
	"crypto/rand"
	"fmt"
	"net"
	"net/http"
	"net/url"
	"os/exec"
	"testing"

	"github.com/sealgate/sealgate/test/internal/process"
	"github.com/sealgate/sealgate/test/internal/stack"
)

// rival is a server other than Sealgate, on the server's core.
type rival struct {
	addr string
	pids []int
}

func startRival(t *testing.T, addr string, cmd *exec.Cmd) rival {
	t.Helper()
	name := cmd.Args[0]
	p := process.Start(t, name, pinned(t, *serverCore, cmd))
	p.Await(t, name+" listens", func() error {
		conn, err := net.Dial("tcp", addr)
		if err != nil {
			return err
		}
		return conn.Close()
	})
	return rival{addr, []int{p.PID()}}
}

func startEmpty(t *testing.T, rig, kind string) rival {
	t.Helper()
	addr := process.FreeAddr(t)
	return startRival(t, addr, exec.Command(rig, kind, addr))
}

// oauth2Proxy returns nil if it is not on PATH. Its check is the same visit, under its own cookie.
func oauth2Proxy(t *testing.T, v visit) *contender {
	t.Helper()
	if _, err := exec.LookPath("oauth2-proxy"); err != nil {
		fmt.Println("oauth2-proxy is not on PATH, so it is left out.")
		return nil
	}
	addr := process.FreeAddr(t)
	// It insists on a provider, which a sign-in by htpasswd never reaches.
	unused := "http://" + process.FreeAddr(t)
	server := startRival(t, addr, exec.Command("oauth2-proxy", "--http-address", addr, "--upstream", "static://202",
		"--provider", "github", "--client-id", "unused", "--client-secret", "unused", "--login-url", unused, "--redeem-url", unused, "--validate-url", unused,
		"--htpasswd-file", writeFile(t, t.TempDir(), "htpasswd", "alice:"+stack.PasswordHash+"\n"), "--htpasswd-user-group", "engineering,ops,staff",
		"--email-domain", "*", "--cookie-secret", (rand.Text() + rand.Text())[:32], "--set-xauthrequest", "--request-logging=false"))

	client := http.Client{CheckRedirect: func(*http.Request, []*http.Request) error { return http.ErrUseLastResponse }}
	response, err := client.PostForm("http://"+addr+"/oauth2/sign_in", url.Values{"username": {"alice"}, "password": {stack.Password}})
	if err != nil {
		t.Fatal(err)
	}
	defer response.Body.Close()
	if status, _ := exchange(t, addr, v.subrequest("/oauth2/auth")); status != http.StatusUnauthorized || len(response.Cookies()) != 1 {
		t.Fatalf("oauth2-proxy answered a stranger with %d, and its form with %s", status, response.Status)
	}
	v.cookie = response.Cookies()[0].Name + "=" + response.Cookies()[0].Value
	return &contender{name: "oauth2-proxy", pids: server.pids, load: wrk(t, addr, v.subrequest("/oauth2/auth"))}
}
