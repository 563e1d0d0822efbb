//go:build bench

// Package bench measures the real program. Each test prints a table, and fails
// only if a reply was wrong. "make bench" runs them all.
package bench
