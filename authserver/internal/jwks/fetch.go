package jwks

import (
	"context"
	"fmt"
	"io"
	"net/http"
	"time"

	"github.com/sealgate/sealgate/internal/module"
	"github.com/sealgate/sealgate/internal/tlsclient"
)

const (
	timeout = 5 * time.Second
	maxSize = 256 << 10
)

// fetch uses no client, which would follow redirects and quote the URL's query in errors.
func fetch(ctx context.Context, source module.KeySource) ([]module.Key, error) {
	ctx, cancel := context.WithTimeout(ctx, timeout)
	defer cancel()
	request, err := http.NewRequestWithContext(ctx, http.MethodGet, source.URL, nil)
	if err != nil {
		return nil, err
	}
	request.Header.Set("Accept", "application/jwk-set+json, application/json")
	if source.BearerToken != "" {
		request.Header.Set("Authorization", "Bearer "+source.BearerToken)
	}
	transport := &http.Transport{Proxy: http.ProxyFromEnvironment, DisableKeepAlives: true, TLSClientConfig: tlsclient.Trusting([]byte(source.CA))}
	response, err := transport.RoundTrip(request)
	if err != nil {
		return nil, err
	}
	defer response.Body.Close()
	if response.StatusCode != http.StatusOK {
		return nil, fmt.Errorf("the server answered %d", response.StatusCode)
	}
	body, err := io.ReadAll(http.MaxBytesReader(nil, response.Body, maxSize))
	if err != nil {
		return nil, err
	}
	return module.ParseJWKS(body)
}
