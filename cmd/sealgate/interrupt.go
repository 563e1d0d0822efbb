package main

import (
	"context"
	"errors"
)

// untilInterrupted lets Ctrl-C end a read of standard input, which no context can cancel.
func untilInterrupted[T any](ctx context.Context, read func() (T, error)) (T, error) {
	type result struct {
		value T
		err   error
	}
	done := make(chan result, 1)
	go func() {
		value, err := read()
		done <- result{value, err}
	}()
	select {
	case r := <-done:
		return r.value, r.err
	case <-ctx.Done():
		return *new(T), errors.New("interrupted")
	}
}
