// Package provision adds device tokens to a Secret and withdraws them, in a cluster or in a file.
package provision

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"maps"
	"slices"
	"time"

	"github.com/sealgate/sealgate/internal/compiled"
	"github.com/sealgate/sealgate/internal/devicetoken"
)

// maxTokens fit a compiled DevicePolicy, however long their serial numbers.
const maxTokens = 3000

// Entries are a Secret's data.
type Entries map[string][]byte

// Secret is where the entries are kept.
type Secret interface {
	// read fails if the Secret does not exist, since its name was probably mistyped.
	read(context.Context) (Entries, error)
	// update loses nobody else's change, and may call edit more than once.
	update(ctx context.Context, edit func(Entries) error) error
}

// records refuses a Secret that holds anything else, since its name was probably mistyped.
func (e Entries) records() (map[string]devicetoken.Record, error) {
	records := map[string]devicetoken.Record{}
	for key, value := range e {
		record, err := devicetoken.ParseRecord(value)
		if errors.Is(err, compiled.ErrNewerFormat) {
			return nil, fmt.Errorf("the Secret's key %s cannot be read: %w", key, err)
		} else if err != nil {
			return nil, fmt.Errorf("the Secret's key %s is not a device token: name a Secret that holds nothing else", key)
		}
		records[key] = record
	}
	return records, nil
}

// Create adds a token beside any that the device has. The Secret is made if need be.
func Create(ctx context.Context, secret Secret, serial string, expiresAt time.Time) (token string, record devicetoken.Record, err error) {
	if token, record, err = devicetoken.New(serial, expiresAt); err != nil {
		return "", record, err
	}
	return token, record, secret.update(ctx, func(entries Entries) error {
		if len(entries) >= maxTokens {
			return fmt.Errorf("the Secret has %d tokens, which is all that a DevicePolicy can hold: withdraw some", len(entries))
		}
		_, err := entries.records()
		entries[record.ID()] = []byte(record.String())
		return err
	})
}

// Withdraw removes a device's tokens, or only the one with an id, and returns how many.
func Withdraw(ctx context.Context, secret Secret, serial, id string) (removed int, err error) {
	err = secret.update(ctx, func(entries Entries) error {
		removed = 0
		for key, value := range entries {
			// A damaged entry must not stand in the way of a withdrawal.
			if record, err := devicetoken.ParseRecord(value); err == nil && record.Serial == serial && (id == "" || id == record.ID()) {
				delete(entries, key)
				removed++
			}
		}
		if removed == 0 {
			return fmt.Errorf(`the Secret has no such token for %s: see "sealgate device-token list"`, serial)
		}
		return nil
	})
	return removed, err
}

// List returns the records in order of serial number.
func List(ctx context.Context, secret Secret) ([]devicetoken.Record, error) {
	entries, err := secret.read(ctx)
	if err != nil {
		return nil, err
	}
	records, err := entries.records()
	return slices.SortedFunc(maps.Values(records), func(a, b devicetoken.Record) int {
		return cmp.Or(cmp.Compare(a.Serial, b.Serial), cmp.Compare(a.ID(), b.ID()))
	}), err
}
