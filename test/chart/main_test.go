//go:build e2e

// Package chart_test installs Sealgate with the real Helm and kubectl on a real
// API server. There is no kubelet, so pod_test.go stands in for one.
package chart_test

import (
	"strings"
	"testing"

	"github.com/sealgate/sealgate/test/internal/binary"
)

func TestMain(m *testing.M) { binary.Main(m) }

func must(t *testing.T, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

func wantText(t *testing.T, text string, parts ...string) {
	t.Helper()
	for _, part := range parts {
		if !strings.Contains(text, part) {
			t.Errorf("want %q in:\n%s", part, text)
		}
	}
}

func wantRefusal(t *testing.T, err error, parts ...string) {
	t.Helper()
	if err == nil {
		t.Fatalf("it was accepted; want a refusal with %q", parts)
	}
	wantText(t, err.Error(), parts...)
}
