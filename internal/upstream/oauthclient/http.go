// Package oauthclient is what the OIDC and GitHub sources share: a bounded HTTP
// client, the token endpoint, and the meaning of OAuth's errors.
package oauthclient

import (
	"context"
	"crypto/x509"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"net/http"
	"time"

	"github.com/sealgate/sealgate/internal/tlsclient"
)

const (
	// CallTimeout bounds all the requests of one call to a source together.
	CallTimeout    = 20 * time.Second
	requestTimeout = 8 * time.Second
	// MaxReplySize holds a token with thousands of groups.
	MaxReplySize = 1 << 20
)

var errTooLarge = errors.New("the reply is larger than 1 MiB")

// NewHTTP returns a client that trusts ca, or the system's roots if ca is empty.
// It follows no redirect, which could carry a secret elsewhere.
func NewHTTP(ca []byte) *http.Client {
	return &http.Client{
		Timeout:       requestTimeout,
		CheckRedirect: func(*http.Request, []*http.Request) error { return http.ErrUseLastResponse },
		Transport: bounded{&http.Transport{
			Proxy: http.ProxyFromEnvironment, TLSClientConfig: tlsclient.Trusting(ca),
			MaxIdleConnsPerHost: 8, IdleConnTimeout: 30 * time.Second, MaxResponseHeaderBytes: 64 << 10,
		}},
	}
}

// bounded limits replies in the transport, so that the libraries' reads are limited too.
type bounded struct{ next http.RoundTripper }

func (b bounded) RoundTrip(request *http.Request) (*http.Response, error) {
	response, err := b.next.RoundTrip(request)
	if _, unknown := errors.AsType[x509.UnknownAuthorityError](err); unknown {
		return nil, fmt.Errorf("%w: put the CA's certificate in caSecretRef", err)
	} else if err != nil {
		return nil, err
	}
	response.Body = &boundedBody{ReadCloser: response.Body}
	return response, nil
}

type boundedBody struct {
	io.ReadCloser
	size int
}

func (b *boundedBody) Read(into []byte) (int, error) {
	n, err := b.ReadCloser.Read(into)
	if b.size += n; b.size > MaxReplySize {
		return 0, errTooLarge
	}
	return n, err
}

// StatusError is a reply other than 200. Its text leaves out the body, which may echo a token.
type StatusError struct {
	URL    string
	Code   int
	Header http.Header
	Body   []byte
}

func (e *StatusError) Error() string {
	return fmt.Sprintf("%s answered %d %s", e.URL, e.Code, http.StatusText(e.Code))
}

// GetJSON decodes the reply into a value, and returns its header. accessToken may be empty.
func GetJSON[T any](ctx context.Context, client *http.Client, url, accessToken string, into *T) (http.Header, error) {
	request, err := http.NewRequestWithContext(ctx, http.MethodGet, url, nil)
	if err != nil {
		return nil, err
	}
	request.Header.Set("Accept", "application/json")
	request.Header.Set("User-Agent", "Sealgate")
	if accessToken != "" {
		request.Header.Set("Authorization", "Bearer "+accessToken)
	}
	response, err := client.Do(request)
	if err != nil {
		return nil, err
	}
	defer response.Body.Close()
	body, err := io.ReadAll(response.Body)
	if err != nil {
		return nil, fmt.Errorf("reading %s: %w", url, err)
	}
	if response.StatusCode != http.StatusOK {
		return nil, &StatusError{URL: url, Code: response.StatusCode, Header: response.Header, Body: body}
	}
	if err := json.Unmarshal(body, into); err != nil {
		return nil, fmt.Errorf("%s did not answer with the JSON expected: %w", url, err)
	}
	return response.Header, nil
}
