//go:build e2e

package demo_test

import (
	"path/filepath"
	"strings"
	"testing"

	"github.com/sealgate/sealgate/test/internal/checkout"
	"github.com/sealgate/sealgate/test/internal/chromium"
)

func TestTheDemosPagesAreAccessible(t *testing.T) {
	v := newVisit(t)
	audited := map[string]bool{"head": true} // Every page includes it.
	audit := func(template, state string) {
		t.Helper()
		audited[template] = true
		v.Audit("demo-" + template + state)
	}

	v.Open(v.index)
	audit("index", "")
	v.Open(v.wiki + "public")
	audit("app", "-public")

	v.Open(v.shop)
	v.Click("[value=private]")
	v.signIn("alice")
	// Otherwise the page would change while it is read.
	v.Click("#live input")
	audit("app", "")
	chromium.Eval[bool](v.Tab, `stop("The demo does not answer."), true`)
	audit("app", "-stopped")

	v.Open(v.shop + "payments")
	v.Want("#inbox", "inbox")
	v.Audit("demo-challenge")
	v.Open(v.index + "inbox")
	v.Want("article", "code is")
	audit("inbox", "")

	v.Open(v.index)
	v.Follow("a[href$='/thief']")
	v.Follow("[value=password]")
	v.Want("#notice", "The thief")
	audit("thief", "")

	files, err := filepath.Glob(checkout.Path("authserver/demo/web/*.html"))
	if err != nil || len(files) == 0 {
		t.Fatalf("found no templates: %v", err)
	}
	for _, file := range files {
		if !audited[strings.TrimSuffix(filepath.Base(file), ".html")] {
			t.Errorf("%s is not audited", file)
		}
	}
}
