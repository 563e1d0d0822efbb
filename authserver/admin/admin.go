// Package admin lists and changes accounts for "sealgate admin". It works on the
// database directly, beside any running servers, and never reads the configuration.
package admin

import (
	"context"
	"errors"
	"fmt"
	"time"

	"github.com/sealgate/sealgate/authserver/internal/account"
	"github.com/sealgate/sealgate/authserver/internal/audit"
	"github.com/sealgate/sealgate/authserver/internal/identity"
	"github.com/sealgate/sealgate/authserver/internal/store"
)

// Admin is an open database.
type Admin struct {
	store *store.Store
	now   func() time.Time
}

// Open opens the database that a server with the same settings uses. It never creates one.
func Open(ctx context.Context, databaseURL, dataDir string) (*Admin, error) {
	s, err := store.OpenExisting(ctx, store.URL(databaseURL, dataDir))
	if errors.Is(err, store.ErrNoDatabase) {
		return nil, fmt.Errorf(`%w; use the same --data, --database or SEALGATE_DATABASE as "sealgate serve"`, err)
	} else if err != nil {
		return nil, err
	}
	return &Admin{store: s, now: time.Now}, nil
}

// Close releases the database.
func (a *Admin) Close() error { return a.store.Close() }

// apply makes an edit, and leaves its audit entries for a server to log.
func (a *Admin) apply(ctx context.Context, key identity.Key, edit account.Edit) (*Result, error) {
	result := &Result{Source: key.Source, Events: []Event{}, Warnings: []string{}}
	var entries []audit.Entry
	accounts := account.Service{Store: a.store, Now: a.now, Audit: func(entry audit.Entry) {
		entry.ByAdmin = true
		entries = append(entries, entry)
		result.Events = append(result.Events, eventOf(entry))
	}}
	if err := accounts.Apply(ctx, key, func(c *account.Change) error {
		err := edit(c)
		result.User, result.Locked = c.Profile.Name, c.Profile.Lock != nil
		return err
	}); err != nil {
		return nil, err
	}
	if len(entries) > 0 {
		// The change stands, so an interrupt must not lose its record.
		if err := a.store.QueueAudit(context.WithoutCancel(ctx), entries, a.now()); err != nil {
			return nil, fmt.Errorf("the change was made, but will be missing from the audit log, so record it yourself: %w", err)
		}
	}
	return result, nil
}
