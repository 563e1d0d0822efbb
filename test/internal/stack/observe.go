//go:build e2e

package stack

import (
	"errors"
	"fmt"
	"strconv"
	"strings"
	"testing"
)

// Metric is the server's present value of a series, such as `name{label="value"}`.
func (s *Stack) Metric(t testing.TB, series string) float64 {
	t.Helper()
	text, err := s.Admin("/metrics")
	if err != nil {
		t.Fatal(err)
	}
	for line := range strings.Lines(text) {
		if value, found := strings.CutPrefix(line, series+" "); found {
			return must(strconv.ParseFloat(strings.TrimSpace(value), 64))
		}
	}
	t.Fatalf("the server has no series %s", series)
	return 0
}

// AwaitMetric waits until a series has a value.
func (s *Stack) AwaitMetric(t testing.TB, series string, want float64) {
	t.Helper()
	s.Server.Await(t, fmt.Sprintf("%s is %v", series, want), func() error {
		if got := s.Metric(t, series); got != want {
			return fmt.Errorf("it is %v", got)
		}
		return nil
	})
}

// AwaitLog waits until the server has logged the text.
func (s *Stack) AwaitLog(t testing.TB, text string) {
	t.Helper()
	s.Server.Await(t, "the server logs "+strconv.Quote(text), func() error {
		if !strings.Contains(s.Server.Output(), text) {
			return errors.New("it has not")
		}
		return nil
	})
}
