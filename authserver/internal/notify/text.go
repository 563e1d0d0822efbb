package notify

import (
	"bytes"
	"cmp"
	"context"
	"crypto/hmac"
	"crypto/rand"
	"crypto/sha256"
	"crypto/tls"
	"encoding/base64"
	"encoding/json"
	"errors"
	"fmt"
	"net"
	"net/http"
	"strconv"
	"time"

	"github.com/sealgate/sealgate/internal/compiled"
	"github.com/sealgate/sealgate/internal/tlsclient"
)

// Text returns nil once hook has answered 2xx to a message for the phone number
// to. A nil hook is an error. No error quotes the message, the key, the reply,
// or any part of the URL but its host.
func Text(ctx context.Context, hook *compiled.SMS, to, body string, now time.Time) error {
	if hook == nil {
		return errors.New("no SMS webhook is in force: see the Realm's status")
	}
	ctx, cancel := bounded(ctx)
	defer cancel()
	request, err := signedRequest(ctx, hook, to, body, now)
	if err != nil {
		return fmt.Errorf("send a text message: %w", err)
	}
	if err := post(request, hook.CA); err != nil {
		return fmt.Errorf("send a text message through %s: %w", request.URL.Host, cmp.Or(context.Cause(ctx), err))
	}
	return nil
}

func signedRequest(ctx context.Context, hook *compiled.SMS, to, body string, now time.Time) (*http.Request, error) {
	key, err := hook.Key()
	if err != nil {
		return nil, err
	}
	payload, err := json.Marshal(struct {
		To   string `json:"to"`
		Text string `json:"text"`
	}{to, body})
	if err != nil {
		return nil, err
	}
	request, err := http.NewRequestWithContext(ctx, http.MethodPost, hook.URL, bytes.NewReader(payload))
	if err != nil {
		return nil, errors.New("the webhook's URL is not valid")
	}
	id, timestamp := "msg_"+rand.Text(), strconv.FormatInt(now.Unix(), 10)
	request.Header.Set("Content-Type", "application/json")
	request.Header.Set("User-Agent", "sealgate")
	request.Header.Set("Webhook-Id", id)
	request.Header.Set("Webhook-Timestamp", timestamp)
	request.Header.Set("Webhook-Signature", sign(key, id, timestamp, payload))
	return request, nil
}

// sign follows the Standard Webhooks specification.
func sign(key []byte, id, timestamp string, payload []byte) string {
	mac := hmac.New(sha256.New, key)
	mac.Write([]byte(id + "." + timestamp + "."))
	mac.Write(payload)
	return "v1," + base64.StdEncoding.EncodeToString(mac.Sum(nil))
}

// post uses no http.Client, which follows redirects and puts the URL in its errors.
func post(request *http.Request, ca []byte) error {
	transport := &http.Transport{Proxy: http.ProxyFromEnvironment, TLSClientConfig: tlsclient.Trusting(ca), DisableKeepAlives: true}
	// This also ends a handshake, which outlives its request.
	defer transport.CloseIdleConnections()
	response, err := transport.RoundTrip(request)
	if err != nil {
		return withoutReply(err)
	}
	_ = response.Body.Close()
	switch response.StatusCode / 100 {
	case 2:
		return nil
	case 3:
		return fmt.Errorf("it answered %d, and redirects are not followed: set the final URL", response.StatusCode)
	}
	return fmt.Errorf("it answered %d", response.StatusCode)
}

// withoutReply hides the errors that quote a malformed reply, which may echo the request.
func withoutReply(err error) error {
	var (
		network     *net.OpError
		certificate *tls.CertificateVerificationError
		notTLS      tls.RecordHeaderError
	)
	if errors.As(err, &network) || errors.As(err, &certificate) || errors.As(err, &notTLS) {
		return err
	}
	return errors.New("it gave no valid HTTP reply")
}
