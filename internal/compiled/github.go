package compiled

import "github.com/sealgate/sealgate/internal/keyring"

// GitHub is an OAuth app at GitHub or GitHub Enterprise.
type GitHub struct {
	// URL and APIURL have no final slash.
	URL          string         `json:"url"`
	APIURL       string         `json:"apiURL"`
	ClientID     string         `json:"clientID"`
	ClientSecret keyring.Secret `json:"clientSecret"`
	// CA is PEM. Empty means the system's roots.
	CA []byte `json:"ca,omitempty"`
	// Organizations are in lower case. None admits nobody, unless AllowEveryone is set.
	Organizations []string `json:"organizations,omitempty"`
	AllowEveryone bool     `json:"allowEveryone,omitempty"`
}
