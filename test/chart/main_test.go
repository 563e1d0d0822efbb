//go:build e2e

// Package chart_test installs Sealgate with the real Helm and kubectl on a real
// API server. There is no kubelet, so pod_test.go stands in for one.
package chart_test

import (
	"testing"

	"github.com/sealgate/sealgate/test/internal/binary"
	"github.com/sealgate/sealgate/test/internal/expect"
)

func TestMain(m *testing.M) { binary.Main(m) }

func wantRefusal(t *testing.T, err error, parts ...string) {
	t.Helper()
	if err == nil {
		t.Fatalf("it was accepted; want a refusal with %q", parts)
	}
	expect.Contains(t, err.Error(), parts...)
}
