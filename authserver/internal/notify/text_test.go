package notify

import (
	"bufio"
	"context"
	"encoding/pem"
	"errors"
	"fmt"
	"io"
	"log"
	"net"
	"net/http"
	"net/http/httptest"
	"strings"
	"testing"
	"testing/synctest"
	"time"

	"github.com/sealgate/sealgate/internal/compiled"
)

const (
	phone      = "+12025550100"
	signingKey = "a plain key of some length"
	target     = "/in-path?token=in-query"
)

var now = time.Unix(1767225600, 0)

func webhook(t *testing.T, handler http.HandlerFunc) *compiled.SMS {
	server := httptest.NewUnstartedServer(handler)
	server.Config.ErrorLog = log.New(io.Discard, "", 0)
	server.StartTLS()
	t.Cleanup(server.Close)
	return &compiled.SMS{
		URL: server.URL + target, SigningKey: []byte(signingKey),
		CA: pem.EncodeToMemory(&pem.Block{Type: "CERTIFICATE", Bytes: server.Certificate().Raw}),
	}
}

// The vector is that of the Standard Webhooks project's own libraries.
func TestTheSignatureIsStandard(t *testing.T) {
	key, err := (&compiled.SMS{SigningKey: []byte("whsec_MfKQ9r8GKYqrTwjUPD8ILPZIo2LaLaSw")}).Key()
	got := sign(key, "msg_p5jXN8AQM9LWM0D4loKWxJek", "1614265330", []byte(`{"test": 2432232314}`))
	if err != nil || got != "v1,g0hM9SsE+OTPJTGt/tmIKtSyZlE3uFJELVlNIOLJ1OE=" {
		t.Errorf("got %s, %v", got, err)
	}
}

func TestTextIsPostedAndSigned(t *testing.T) {
	ids := make(chan string, 2)
	hook := webhook(t, func(w http.ResponseWriter, r *http.Request) {
		body, _ := io.ReadAll(r.Body)
		id := r.Header.Get("webhook-id")
		if r.Method != http.MethodPost || r.RequestURI != target || string(body) != `{"to":"+12025550100","text":"say \"hi\"\n"}` ||
			r.Header.Get("Content-Type") != "application/json" || r.Header.Get("webhook-timestamp") != "1767225600" ||
			r.Header.Get("webhook-signature") != sign([]byte(signingKey), id, "1767225600", body) {
			t.Errorf("got %s %s %v %s", r.Method, r.RequestURI, r.Header, body)
		}
		ids <- id
		w.WriteHeader(http.StatusAccepted)
	})
	for _, key := range []string{signingKey, "whsec_YSBwbGFpbiBrZXkgb2Ygc29tZSBsZW5ndGg="} {
		hook.SigningKey = []byte(key)
		if err := Text(t.Context(), hook, phone, "say \"hi\"\n", now); err != nil {
			t.Fatal(err)
		}
	}
	if <-ids == <-ids { //nolint:staticcheck // Each receives another id.
		t.Error("two messages have one id")
	}
}

func TestTextFailuresKeepSecrets(t *testing.T) {
	untouched := webhook(t, func(http.ResponseWriter, *http.Request) { t.Error("the message was delivered") })
	mailServer, _ := sink(t, startTLS)
	at := func(url string) *compiled.SMS {
		return &compiled.SMS{URL: url + target, SigningKey: []byte(signingKey)}
	}
	echo, _ := listen(t, func(conn net.Conn) {
		if r, err := http.ReadRequest(bufio.NewReader(conn)); err == nil {
			body, _ := io.ReadAll(r.Body)
			_, _ = fmt.Fprintf(conn, "%s%s\r\n\r\n", r.RequestURI, body)
		}
	})
	hooks := map[string]*compiled.SMS{
		"answered 500": webhook(t, func(w http.ResponseWriter, r *http.Request) {
			body, _ := io.ReadAll(r.Body)
			http.Error(w, string(body), http.StatusInternalServerError)
		}),
		"redirects are not followed": webhook(t, func(w http.ResponseWriter, r *http.Request) {
			http.Redirect(w, r, untouched.URL, http.StatusTemporaryRedirect)
		}),
		"unknown authority":   {URL: untouched.URL, SigningKey: untouched.SigningKey, CA: mailServer.CA},
		"must be base64":      {URL: untouched.URL, SigningKey: []byte("whsec_" + signingKey), CA: untouched.CA},
		"no valid HTTP reply": at("http://" + echo),
		"URL is not valid":    at("http://127.0.0.1:port"),
		"no SMS webhook":      nil,
	}
	down, stop := listen(t, func(net.Conn) {})
	stop()
	hooks["refused"] = at("http://" + down)
	for want, hook := range hooks {
		got := fmt.Sprint(Text(t.Context(), hook, phone, "271828", now))
		for _, secret := range []string{"271828", phone, signingKey, "in-path", "in-query"} {
			if !strings.Contains(got, want) || strings.Contains(got, secret) {
				t.Fatalf("want %q without %q, got %s", want, secret, got)
			}
		}
	}
}

func TestAHangingWebhookIsHungUpOn(t *testing.T) {
	for _, scheme := range []string{"http://", "https://"} {
		ctx, cancel := context.WithCancel(t.Context())
		closed := make(chan struct{})
		address, _ := listen(t, func(conn net.Conn) {
			_, _ = conn.Read(make([]byte, 1))
			cancel()
			_, _ = io.Copy(io.Discard, conn)
			close(closed)
		})
		if err := Text(ctx, &compiled.SMS{URL: scheme + address, SigningKey: []byte(signingKey)}, phone, "", now); !errors.Is(err, context.Canceled) {
			t.Errorf("%s: got %v", scheme, err)
		}
		select {
		case <-closed:
		case <-time.After(timeout):
			t.Errorf("%s: the connection is still open", scheme)
		}
	}
}

func TestAnAttemptEndsAfterTenSeconds(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		start := time.Now()
		ctx, cancel := bounded(t.Context())
		defer cancel()
		<-ctx.Done()
		if took := time.Since(start); took != 10*time.Second || !errors.Is(context.Cause(ctx), context.DeadlineExceeded) {
			t.Errorf("after %s: %v", took, context.Cause(ctx))
		}
	})
}
