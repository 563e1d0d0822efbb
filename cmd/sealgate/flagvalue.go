package main

import (
	"errors"
	"fmt"
	"slices"
	"strings"

	"k8s.io/apimachinery/pkg/util/validation"
)

// parsedFlag is a flag whose value can be made only by a function that checks it.
type parsedFlag[T any] struct {
	// kind stands for the value in the help. Some kinds are completed: see completion.go.
	kind  string
	parse func(string) (T, error)
	keep  func(T)
	last  string
	// listed is every value that parse takes, if there are few.
	listed []string
}

// oneValue keeps the last value given.
func oneValue[T any](into *T, kind string, parse func(string) (T, error)) *parsedFlag[T] {
	return &parsedFlag[T]{kind: kind, parse: parse, keep: func(value T) { *into = value }}
}

// oneOf takes one of a few words, in any case.
func oneOf[T ~string](into *T, kind string, words ...T) *parsedFlag[T] {
	var listed []string
	for _, word := range words {
		listed = append(listed, string(word))
	}
	flag := oneValue(into, kind, func(text string) (T, error) {
		if word := T(strings.ToLower(text)); slices.Contains(words, word) {
			return word, nil
		}
		last := len(listed) - 1
		return "", fmt.Errorf("must be %s or %s", strings.Join(listed[:last], ", "), listed[last])
	})
	flag.listed = listed
	return flag
}

func (f *parsedFlag[T]) withDefault(text string) *parsedFlag[T] {
	if err := f.Set(text); err != nil {
		panic(err)
	}
	return f
}

func (f *parsedFlag[T]) Set(text string) error {
	value, err := f.parse(text)
	if err != nil {
		return err
	}
	f.keep(value)
	f.last = fmt.Sprint(value)
	return nil
}

func (f *parsedFlag[T]) String() string    { return f.last }
func (f *parsedFlag[T]) Type() string      { return f.kind }
func (f *parsedFlag[T]) choices() []string { return f.listed }

type repeatedFlag[T any] struct{ *parsedFlag[T] }

// eachValue keeps every distinct value given.
func eachValue[T comparable](into *[]T, kind string, parse func(string) (T, error)) repeatedFlag[T] {
	return repeatedFlag[T]{&parsedFlag[T]{kind: kind, parse: parse, keep: func(value T) {
		if !slices.Contains(*into, value) {
			*into = append(*into, value)
		}
	}}}
}

// GetSlice is never called. Having it tells cobra to offer the flag again.
func (repeatedFlag[T]) GetSlice() []string { return nil }

// notEmpty is for a flag that means something else when it is left out, so that
// an unset shell variable cannot turn a command on files into one on the cluster.
func notEmpty(text string) (string, error) {
	if text == "" {
		return "", errors.New("it is empty: give a value, or leave the flag out")
	}
	return text, nil
}

func parseObjectName(text string) (string, error) {
	if len(validation.IsDNS1123Subdomain(text)) > 0 {
		return "", errors.New("not a Kubernetes name: use lower-case letters, digits, hyphens and dots")
	}
	return text, nil
}

func parseNamespace(text string) (string, error) {
	if len(validation.IsDNS1123Label(text)) > 0 {
		return "", errors.New("not the name of a namespace: use lower-case letters, digits and hyphens")
	}
	return text, nil
}
