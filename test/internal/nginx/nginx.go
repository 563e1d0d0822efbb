//go:build e2e

// Package nginx runs a real nginx that touches nothing outside its own folder.
package nginx

import (
	"cmp"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"testing"

	"github.com/sealgate/sealgate/test/internal/process"
)

// One process, so that it keeps the test's user and one signal ends it.
const frame = `daemon off;
master_process off;
pid nginx.pid;
error_log stderr warn;
events { worker_connections 512; }
http {
    access_log off;
    client_body_temp_path body;
    proxy_temp_path proxy;
    fastcgi_temp_path fastcgi;
    uwsgi_temp_path uwsgi;
    scgi_temp_path scgi;
    include site-*.conf;
}
`

// Start runs nginx with each of the files included in its http block, and waits
// until it listens. A configuration that draws a warning fails the test.
func Start(t testing.TB, files ...string) *process.Process {
	t.Helper()
	dir := t.TempDir()
	write := func(name, content string) {
		if err := os.WriteFile(filepath.Join(dir, name), []byte(content), 0o600); err != nil {
			t.Fatal(err)
		}
	}
	write("nginx.conf", frame)
	for i, content := range files {
		write(fmt.Sprintf("site-%03d.conf", i), content)
	}
	nginx := process.Start(t, "nginx", exec.Command(find(t), "-e", "stderr", "-p", dir, "-c", filepath.Join(dir, "nginx.conf")))
	// nginx writes this file once it holds all of its ports.
	nginx.Await(t, "nginx listens", func() error {
		_, err := os.Stat(filepath.Join(dir, "nginx.pid"))
		return err
	})
	if output := nginx.Output(); output != "" {
		t.Fatalf("nginx started with warnings:\n%s", output)
	}
	return nginx
}

func find(t testing.TB) string {
	t.Helper()
	name := cmp.Or(os.Getenv("NGINX_BIN"), "nginx")
	// Debian keeps /usr/sbin off an ordinary user's PATH.
	for _, candidate := range []string{name, filepath.Join("/usr/sbin", name)} {
		if path, err := exec.LookPath(candidate); err == nil {
			return path
		}
	}
	t.Fatalf("found no %s: run hack/setup.sh, or set NGINX_BIN", name)
	return ""
}
