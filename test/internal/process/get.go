//go:build e2e

package process

import (
	"fmt"
	"io"
	"net/http"

	"github.com/sealgate/sealgate/test/internal/wait"
)

// Get returns the body at a program's URL, which must answer 200. It leaves no
// connection open to hold up the program's shutdown.
func Get(url string) (string, error) {
	client := http.Client{Timeout: wait.Patience, Transport: &http.Transport{DisableKeepAlives: true}}
	response, err := client.Get(url)
	if err != nil {
		return "", err
	}
	defer response.Body.Close()
	body, err := io.ReadAll(response.Body)
	if err == nil && response.StatusCode != http.StatusOK {
		err = fmt.Errorf("%s: %s: %s", url, response.Status, body)
	}
	return string(body), err
}
