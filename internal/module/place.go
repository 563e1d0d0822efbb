package module

import (
	"bytes"
	"errors"
	"fmt"

	"github.com/sealgate/sealgate/api/v1alpha1"
	"github.com/sealgate/sealgate/internal/compiled"
	"github.com/sealgate/sealgate/internal/textfile"
)

// Problem is something wrong with a field, and how to fix it.
type Problem struct {
	Reason         v1alpha1.Reason
	Field, Message string
}

// Findings are what building chains has shown.
type Findings struct {
	Problems []Problem
	// Wanted names the Secrets that the spec refers to, whether they exist or not.
	Wanted []string
	// Used are the values that were fit for use. From them alone, the same chains are built.
	Used compiled.Secrets
}

// place is a field of the spec that is being built.
type place struct {
	field   string
	secrets compiled.Secrets
	found   *Findings
	// chain is "POLICY/TYPE".
	chain string
	from  *v1alpha1.DeviceTypeSource
}

func (p place) in(name string) place {
	p.field += "." + name
	return p
}

func (p place) item(list string, i int) place { return p.in(fmt.Sprintf("%s[%d]", list, i)) }

func (p place) report(reason v1alpha1.Reason, format string, args ...any) {
	p.found.Problems = append(p.found.Problems, Problem{reason, p.field, fmt.Sprintf(format, args...)})
}

func (p place) invalid(format string, args ...any) {
	p.report(v1alpha1.ReasonInvalidSpec, format, args...)
}

// hasSecret reports a Secret that is missing.
func (p place) hasSecret(name string) bool {
	p.found.Wanted = append(p.found.Wanted, name)
	_, exists := p.secrets[name]
	if !exists {
		p.report(v1alpha1.ReasonSecretNotFound, "there is no Secret %s in Sealgate's namespace: create it, or correct the name", name)
	}
	return exists
}

// load parses one value of a Secret. No error of parse may quote the value.
func load[T any](at place, ref v1alpha1.SecretKeyRef, parse func([]byte) (T, error)) (parsed T, ok bool) {
	if !at.hasSecret(ref.Name) {
		return parsed, false
	}
	value, exists := at.secrets[ref.Name][ref.Key]
	if !exists {
		at.report(v1alpha1.ReasonSecretNotFound, "Secret %s has no key %s: add it, or correct the key", ref.Name, ref.Key)
		return parsed, false
	}
	result, err := parse(textfile.Value(value))
	if err != nil {
		at.report(v1alpha1.ReasonInvalidSecret, "%s in Secret %s: %v", ref.Key, ref.Name, err)
		return parsed, false
	}
	at.found.Used.Put(ref.Name, ref.Key, value)
	return result, true
}

// loadEach goes on past a value that is lost, so that the other key of an overlap still works.
func loadEach[T any](at place, list string, refs []v1alpha1.SecretKeyRef, parse func([]byte) (T, error)) (all []T) {
	for i, ref := range refs {
		if parsed, ok := load(at.item(list, i), ref, parse); ok {
			all = append(all, parsed)
		}
	}
	return all
}

const minSharedSecret = 32

func sharedSecret(value []byte) ([]byte, error) {
	switch {
	case len(value) < minSharedSecret:
		return nil, fmt.Errorf("a shared secret needs at least %d bytes: make one with openssl rand -hex 32", minSharedSecret)
	case bytes.Contains(value, []byte("-----BEGIN")):
		return nil, errors.New("it is PEM, and anyone who has a public key could use it as a shared secret: make one with openssl rand -hex 32")
	}
	return value, nil
}
