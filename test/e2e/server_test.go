//go:build e2e

package e2e_test

import (
	"bufio"
	"errors"
	"fmt"
	"io"
	"net"
	"net/http"
	"net/url"
	"strings"
	"testing"
	"time"

	"github.com/sealgate/sealgate/test/internal/expect"
	"github.com/sealgate/sealgate/test/internal/stack"
	"github.com/sealgate/sealgate/test/internal/wait"
)

func TestARestartKeepsSignInsAndSignOutsAndOpensNothingMeanwhile(t *testing.T) {
	s := onOwn(t, "")
	target := s.URL(shop, "/")
	stays, leaves := signedIn(t, s, "alice", "private"), signedIn(t, s, "bob", "private")
	copied := leaves.Cookie(target, hostCookie)
	leaves.Submit(s.URL(portal, "/sign-out"), nil)

	if err := s.Server.Stop(); err != nil {
		t.Fatal(err)
	}
	stays.wantKeptOut(stays.fetch(target), http.StatusInternalServerError)
	s.StartServer(t)

	stays.wantApp(stays.fetch(target), "alice")
	stays.wantApp(stays.Open(s.URL(wiki, "/")), "alice")
	leaves.wantKeptOut(leaves.replay(target, hostCookie, copied), http.StatusUnauthorized)
}

func TestShutdownFinishesASignInThatIsUnderWay(t *testing.T) {
	s := onOwn(t, "")
	// Not through nginx, which would hold the request back until its body is whole.
	conn, err := net.Dial("tcp", s.PortalAddr)
	expect.NoError(t, err)
	defer conn.Close()
	expect.NoError(t, conn.SetDeadline(time.Now().Add(wait.Patience)))
	replies := bufio.NewReader(conn)
	nextStatus := func() int {
		reply, err := http.ReadResponse(replies, nil)
		expect.NoError(t, err)
		defer reply.Body.Close()
		return reply.StatusCode
	}
	form := stack.SignInForm("alice", "private").Encode()
	_, err = fmt.Fprintf(conn, "POST /sign-in HTTP/1.1\r\nHost: %s\r\nExpect: 100-continue\r\n"+
		"Content-Type: application/x-www-form-urlencoded\r\nContent-Length: %d\r\n\r\n", portal, len(form))
	expect.NoError(t, err)
	expect.Equal(t, "the first status", nextStatus(), http.StatusContinue)

	expect.NoError(t, s.Server.Terminate())
	wait.Until(t, "the server is no longer ready", func() error {
		if _, err := s.Admin("/readyz"); err == nil {
			return errors.New("it is")
		}
		return nil
	})
	_, err = io.WriteString(conn, form)
	expect.NoError(t, err)
	expect.Equal(t, "the final status", nextStatus(), http.StatusSeeOther)
	expect.NoError(t, s.Server.Wait())
}

func TestMetricsCountWhatHappenedAndNeitherTheyNorTheLogHoldASecret(t *testing.T) {
	s := onOwn(t, "")
	v := newVisitor(t, s)
	target := s.URL(shop, "/")
	const mistyped = "a password in the wrong field"
	form := v.signIn(target, url.Values{"username": {mistyped}, "password": {"wrong"}})
	v.wantApp(v.Submit(form.URL, stack.SignInForm("bob", "private")), "bob")
	v.fetch(s.URL(shop, "/admin?token=the-apps-secret"))
	secrets := []string{stack.Password, mistyped, "the-apps-secret", v.Cookie(target, hostCookie), v.Cookie(s.URL(portal, "/"), portalCookie)}
	v.Submit(s.URL(portal, "/sign-out"), nil)

	for series, want := range map[string]float64{
		`sealgate_checks_total{outcome="sign-in",reason="no-cookie"}`: 1,
		`sealgate_checks_total{outcome="allow",reason="allowed"}`:     1,
		`sealgate_checks_total{outcome="deny",reason="not-allowed"}`:  1,
		`sealgate_check_duration_seconds_count`:                       3,
		`sealgate_sign_ins_total{result="refused"}`:                   1,
		`sealgate_sign_ins_total{result="succeeded"}`:                 1,
		`sealgate_handoffs_total{result="succeeded"}`:                 1,
		`sealgate_sign_outs_total`:                                    1,
		`sealgate_store_errors_total`:                                 0,
		`sealgate_policies`:                                           2,
	} {
		expect.Equal(t, series, s.Metric(t, series), want)
	}
	expect.Equal(t, "keys are published ahead", s.Metric(t, `sealgate_key_runway_seconds{keystore="private"}`) > time.Hour.Seconds(), true)
	if _, err := s.Admin("/healthz"); err != nil {
		t.Error(err)
	}
	v.wantKeptOut(v.fetch(s.URL(portal, "/metrics")), http.StatusNotFound)

	metrics, err := s.Admin("/metrics")
	if err != nil {
		t.Fatal(err)
	}
	for _, secret := range secrets {
		if strings.Contains(metrics+s.Server.Output(), secret) {
			t.Errorf("the log or the metrics hold %q", secret)
		}
	}
}
