package module

import (
	"math"
	"slices"
	"strings"

	"github.com/dunglas/httpsfv"

	"github.com/sealgate/sealgate/internal/surface"
)

const maxComponents = 32

// signature is one of a request's, not yet verified.
type signature struct {
	keyID, algorithm string
	created, expires int64
	base, value      []byte
}

// readSignature takes the one signature under a known key. Others may be for
// someone else. With two, the request would pass again without the first.
func readSignature(r *Request, known func(keyID string) bool) (signature, *Refusal) {
	inputLines, valueLines := r.Header.Values("Signature-Input"), r.Header.Values("Signature")
	if len(inputLines)+len(valueLines) == 0 {
		return signature{}, refuse(Missing, "there is no signature")
	}
	inputs, inputErr := httpsfv.UnmarshalDictionary(inputLines)
	values, valueErr := httpsfv.UnmarshalDictionary(valueLines)
	if inputErr != nil || valueErr != nil || len(inputs.Names()) == 0 {
		return signature{}, refuse(Malformed, "Signature or Signature-Input is not a dictionary")
	}
	isKnown := func(label string) bool {
		member, _ := inputs.Get(label)
		input, isList := member.(httpsfv.InnerList)
		if !isList {
			return false
		}
		keyID, _ := parameter(input, "keyid", "")
		return known(keyID)
	}
	for i, label := range inputs.Names() {
		member, _ := inputs.Get(label)
		input, isList := member.(httpsfv.InnerList)
		member, _ = values.Get(label)
		item, _ := member.(httpsfv.Item)
		value, isBytes := item.Value.([]byte)
		if !isList || !isBytes {
			return signature{}, refuse(Malformed, "Signature and Signature-Input do not go together")
		}
		if keyID, _ := parameter(input, "keyid", ""); known(keyID) {
			if slices.ContainsFunc(inputs.Names()[i+1:], isKnown) {
				return signature{}, refuse(Malformed, "more than one signature has a known keyid")
			}
			return newSignature(r, keyID, input, value)
		}
	}
	return signature{}, refuse(Invalid, "no signature has a known keyid")
}

// parameter is not ok if it has another type than otherwise.
func parameter[T any](input httpsfv.InnerList, name string, otherwise T) (value T, ok bool) {
	written, given := input.Params.Get(name)
	if !given {
		return otherwise, true
	}
	value, ok = written.(T)
	return value, ok
}

func newSignature(r *Request, keyID string, input httpsfv.InnerList, value []byte) (signature, *Refusal) {
	algorithm, algorithmOK := parameter(input, "alg", "")
	created, _ := parameter(input, "created", int64(0))
	expires, expiresOK := parameter(input, "expires", int64(math.MaxInt64))
	parameters, err := httpsfv.Marshal(input)
	if err != nil || !algorithmOK || created == 0 || !expiresOK || len(input.Items) > maxComponents {
		return signature{}, refuse(Malformed, "the signature lacks created, has a parameter of the wrong type, or covers too much")
	}
	var base []byte
	var covered []string
	for _, item := range input.Items {
		name, _ := item.Value.(string)
		text, found := r.component(name)
		switch {
		case len(item.Params.Names()) > 0 || slices.Contains(covered, name) || name != strings.ToLower(name) || strings.ContainsAny(name, `"\`):
			return signature{}, refuse(Malformed, "a component is repeated, has parameters, or is not a lower-case name")
		case !found:
			return signature{}, refuse(Invalid, "the signature covers something that did not reach the check")
		}
		covered, base = append(covered, name), append(base, `"`+name+`": `+text+"\n"...)
	}
	if !r.isCoveredBy(covered) {
		return signature{}, refuse(Invalid, "the signature must cover @method, @authority, @path, @query, and any header that overrides the method")
	}
	return signature{keyID, algorithm, created, expires, append(base, `"@signature-params": `+parameters...), value}, nil
}

func (r *Request) isCoveredBy(covered []string) bool {
	has := func(name string) bool { return slices.Contains(covered, name) }
	for _, header := range surface.MethodOverrideHeaders() {
		if len(r.Header.Values(header)) > 0 && !has(strings.ToLower(header)) {
			return false
		}
	}
	return has("@method") && (has("@target-uri") || has("@authority") && (has("@request-target") || has("@path") && has("@query")))
}

// component follows section 2 of RFC 9421.
func (r *Request) component(name string) (value string, found bool) {
	path, query, _ := strings.Cut(r.URI, "?")
	scheme := "http"
	if r.Secure {
		scheme = "https"
	}
	switch name {
	case "@method":
		return r.Method, true
	case "@target-uri":
		return scheme + "://" + r.Authority + r.URI, true
	case "@authority", "host":
		return r.Authority, true
	case "@scheme":
		return scheme, true
	case "@request-target":
		return r.URI, true
	case "@path":
		return path, true
	case "@query":
		return "?" + query, true
	}
	var values []string
	for _, line := range r.Header.Values(name) {
		values = append(values, strings.Trim(line, " \t"))
	}
	return strings.Join(values, ", "), len(values) > 0 && !strings.HasPrefix(name, "@")
}
