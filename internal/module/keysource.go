package module

import (
	"bytes"
	"errors"
	"iter"
	"net/netip"
	"net/url"
	"strings"
	"time"

	"github.com/sealgate/sealgate/api/v1alpha1"
)

// KeySource is how to fetch a JWKS.
type KeySource struct {
	URL string
	// CA is PEM. Empty means the system's roots.
	CA          string
	BearerToken string
	Interval    time.Duration
}

// String leaves out the token, and the URL's query, which may hold another.
func (s KeySource) String() string {
	address, _, _ := strings.Cut(s.URL, "?")
	return address
}

// KeySets are the keys that have been fetched. Neither method may wait.
type KeySets interface {
	Keys(source KeySource, now time.Time) []Key
	// Missed says that a token named a key which the set lacks.
	Missed(source KeySource)
}

// newKeySource returns nil after any problem: the system's roots must not stand in for a lost CA.
func newKeySource(spec *v1alpha1.JWKS, at place) *KeySource {
	if spec == nil {
		return nil
	}
	before := len(at.found.Problems)
	source := &KeySource{URL: spec.URL, Interval: spec.RefreshInterval.Duration}
	if !isProtected(spec.URL) {
		at.in("url").invalid("must be an https URL with no user name, such as https://id.example.com/jwks.json; http is for loopback only")
	}
	if ref := spec.CASecretRef; ref != nil {
		source.CA, _ = load(at.in("caSecretRef"), *ref, func(value []byte) (string, error) {
			_, err := parseCertificates(value)
			return string(value), err
		})
	}
	if ref := spec.BearerTokenSecretRef; ref != nil {
		source.BearerToken, _ = load(at.in("bearerTokenSecretRef"), *ref, func(value []byte) (string, error) {
			if fields := bytes.Fields(value); len(fields) == 1 {
				return string(fields[0]), nil
			}
			return "", errors.New("it must hold the token and nothing else")
		})
	}
	if len(at.found.Problems) > before {
		return nil
	}
	return source
}

func isProtected(address string) bool {
	parsed, err := url.Parse(address)
	if err != nil || parsed.Hostname() == "" || parsed.User != nil {
		return false
	}
	ip, _ := netip.ParseAddr(parsed.Hostname())
	return parsed.Scheme == "https" || parsed.Scheme == "http" && (ip.IsLoopback() || parsed.Hostname() == "localhost")
}

// KeySources lists what must be fetched for the chains.
func (t *Types) KeySources() (sources []KeySource) {
	if t == nil {
		return nil
	}
	for _, chain := range t.chains {
		for _, p := range chain.partners() {
			if p.jwks != nil {
				sources = append(sources, *p.jwks)
			}
		}
	}
	return sources
}

// partners yields each with the audience of its tokens.
func (c *Chain) partners() iter.Seq2[string, *partner] {
	return func(yield func(string, *partner) bool) {
		for _, link := range c.links {
			if m, ok := link.module.(*partnerToken); ok {
				for _, p := range m.partners {
					if !yield(m.audience, p) {
						return
					}
				}
			}
		}
	}
}
