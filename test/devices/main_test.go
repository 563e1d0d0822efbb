//go:build e2e

// Package devices_test follows known devices, challenges and automatic sign-in
// in real Chromium, through real nginx, with mail over real SMTP.
package devices_test

import (
	"errors"
	"fmt"
	"log"
	"regexp"
	"slices"
	"strings"
	"sync"
	"testing"

	"github.com/sealgate/sealgate/api/v1alpha1"
	"github.com/sealgate/sealgate/authserver/mailsink"
	"github.com/sealgate/sealgate/test/internal/stack"
	"github.com/sealgate/sealgate/test/internal/wait"
)

const shop, wiki, blog = "shop.one.test", "wiki.two.test", "blog.three.test"

// shared has an account for each test, so that none disturbs another.
var shared stack.Shared

var accounts = []string{"password", "thief-first", "owner-first", "tabs", "waiting", "passkey", "totp", "link", "step-up", "account", "no-script"}

func TestMain(m *testing.M) {
	sink, err := mailsink.Start(mailsink.Options{TLS: v1alpha1.SMTPStartTLS}, mail.deliver)
	if err != nil {
		log.Fatal(err)
	}
	var users []stack.User
	for _, name := range accounts {
		users = append(users, stack.User{Username: name, Email: name + "@example.com"})
	}
	const rules = `rules: [
		{paths: [{prefix: /pay}], allow: {authenticated: true}, require: {secondFactorWithin: 15m}},
		{paths: [{prefix: /vault}], allow: {authenticated: true}, require: {knownDevice: true}},
		{allow: {authenticated: true}}]`
	shared.Options = stack.Options{
		Realm: fmt.Sprintf(`devicePolicy: default, notifiers: {smtp: {address: %q, from: login@corp.test, caSecretRef: {name: mail, key: ca}}}`, sink.Address),
		Manifests: []stack.Manifest{
			stack.KeyStore("private", "1h", 4), stack.KeyStore("public", "5m", 3),
			stack.Domain("one.test", ""), stack.Domain("two.test", ""), stack.Domain("three.test", ""),
			stack.Policy("shop", "hosts: ["+shop+"], "+rules),
			stack.Policy("others", "hosts: ["+wiki+", "+blog+"], "+rules),
			stack.Users(users...), devicePolicy(true),
			stack.Secret("mail", "ca", string(sink.CA)),
		},
	}
	stack.Main(m, &shared)
}

func devicePolicy(automatic bool) stack.Manifest {
	return stack.DevicePolicy(fmt.Sprintf(`autoSignIn: {allowed: %t},
		recognition: {mode: Enforce, enrollFirstSilently: true, gracePeriod: 1s, maxDevices: 2,
			challenges: [Passkey, TOTP, EmailCode, EmailLink, SecurityQuestions]}`, automatic))
}

// mailbox holds the mail that no test has read yet.
type mailbox struct {
	mu     sync.Mutex
	unread []mailsink.Message
}

var mail mailbox

func (m *mailbox) deliver(message mailsink.Message) {
	m.mu.Lock()
	defer m.mu.Unlock()
	m.unread = append(m.unread, message)
}

// read waits for a user's oldest unread mail about a subject, and returns its text.
func (m *mailbox) read(t *testing.T, user, subject string) (body string) {
	t.Helper()
	wait.Until(t, user+" gets mail about "+subject, func() error {
		m.mu.Lock()
		defer m.mu.Unlock()
		i := slices.IndexFunc(m.unread, func(message mailsink.Message) bool {
			return message.To == user+"@example.com" && strings.Contains(message.Subject, subject)
		})
		if i < 0 {
			return errors.New("there is none")
		}
		body = m.unread[i].Body
		m.unread = slices.Delete(m.unread, i, i+1)
		return nil
	})
	return body
}

func (m *mailbox) code(t *testing.T, user string) string {
	t.Helper()
	return regexp.MustCompile(`code is (.+)`).FindStringSubmatch(m.read(t, user, "sign-in code"))[1]
}
