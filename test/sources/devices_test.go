//go:build e2e

package sources_test

import (
	"fmt"
	"regexp"
	"testing"

	"github.com/sealgate/sealgate/api/v1alpha1"
	"github.com/sealgate/sealgate/authserver/mailsink"
	"github.com/sealgate/sealgate/test/internal/expect"
	"github.com/sealgate/sealgate/test/internal/stack"
)

var knownDevices = stack.DevicePolicy("autoSignIn: {allowed: true}, recognition: {mode: Enforce, enrollFirstSilently: true, challenges: [EmailCode]}")

// startMail returns the Realm's fields for knownDevices, and the codes that alice is sent.
func startMail(t *testing.T) (realm string, codes <-chan string) {
	t.Helper()
	sent := make(chan string, 8)
	sink, err := mailsink.Start(mailsink.Options{TLS: v1alpha1.SMTPNone}, func(message mailsink.Message) {
		if match := regexp.MustCompile(`code is (.+)`).FindStringSubmatch(message.Body); match != nil && message.To == "alice@example.com" {
			sent <- match[1]
		}
	})
	expect.NoError(t, err)
	t.Cleanup(sink.Close)
	return fmt.Sprintf("devicePolicy: default, notifiers: {smtp: {address: %q, from: login@corp.test, tls: None}}", sink.Address), sent
}

// passChallenge gives the code, and lets the device be remembered.
func (p person) passChallenge(codes <-chan string) {
	p.t.Helper()
	p.Fill("#code", receive(p.t, codes))
	p.Follow("form:has(#code) [type=submit]")
	p.Want("h1", "Remember")
	p.Follow("button.primary[type=submit]")
}
