package main

import (
	"fmt"
	"slices"
	"strings"
)

// parsedFlag is a flag whose type can be made only by a function that checks it.
type parsedFlag[T fmt.Stringer] struct {
	kind  string
	parse func(string) (T, error)
	keep  func(T)
	given []string
}

// oneValue keeps the last value given.
func oneValue[T fmt.Stringer](into *T, kind string, parse func(string) (T, error)) *parsedFlag[T] {
	return &parsedFlag[T]{kind: kind, parse: parse, keep: func(value T) { *into = value }}
}

// eachValue keeps every distinct value given.
func eachValue[T interface {
	fmt.Stringer
	comparable
}](into *[]T, kind string, parse func(string) (T, error)) *parsedFlag[T] {
	return &parsedFlag[T]{kind: kind, parse: parse, keep: func(value T) {
		if !slices.Contains(*into, value) {
			*into = append(*into, value)
		}
	}}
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
	f.given = append(f.given, value.String())
	return nil
}

func (f *parsedFlag[T]) String() string { return strings.Join(f.given, ",") }

func (f *parsedFlag[T]) Type() string { return f.kind }
