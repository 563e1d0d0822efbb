package admin

import (
	"context"
	"fmt"
	"time"

	"github.com/sealgate/sealgate/authserver/internal/account"
	"github.com/sealgate/sealgate/authserver/internal/audit"
	"github.com/sealgate/sealgate/authserver/internal/factor"
)

// How long a one-time code may last.
const (
	minCodeLife = time.Minute
	maxCodeLife = 720 * time.Hour
)

// Lock ends a user's sign-ins, and stops new ones.
func (a *Admin) Lock(ctx context.Context, who Who) (*Result, error) {
	result, err := a.applyToAnyone(ctx, who, account.Lock)
	if err != nil {
		return nil, err
	}
	if result.count(audit.AccountLocked) == 0 {
		return result.saying("%s was locked already.", result.whom()), nil
	}
	return result.saying("Locked %s, and ended %s.", result.whom(), result.signInsEnded()), nil
}

// Unlock lifts a lock, and any stop after failed challenges.
func (a *Admin) Unlock(ctx context.Context, who Who) (*Result, error) {
	var wasLocked bool
	result, err := a.applyTo(ctx, who, func(c *account.Change) error {
		wasLocked = c.Profile.Lock != nil
		return account.Unlock(c)
	})
	if err != nil {
		return nil, err
	}
	if !wasLocked {
		return result.saying("%s was not locked. Any failed challenges are forgotten.", result.whom()), nil
	}
	return result.saying("Unlocked %s.", result.whom()), nil
}

// ResetFactors removes all that a user has enrolled, and any code from an admin.
func (a *Admin) ResetFactors(ctx context.Context, who Who) (*Result, error) {
	result, err := a.applyTo(ctx, who, account.ResetFactors)
	if err != nil {
		return nil, err
	}
	return result.saying("Removed the factors of %s. Their devices and sign-ins remain.", result.whom()), nil
}

// Forget makes a user's name fit for someone else.
func (a *Admin) Forget(ctx context.Context, who Who) (*Result, error) {
	result, err := a.applyTo(ctx, who, account.Forget)
	if err != nil {
		return nil, err
	}
	return result.saying("Forgot the devices and factors of %s, freed the name, and ended %s.", result.whom(), result.signInsEnded()), nil
}

// IssueCode makes a code that passes one challenge, in place of any earlier code.
func (a *Admin) IssueCode(ctx context.Context, who Who, validFor time.Duration) (*Result, error) {
	if validFor < minCodeLife || validFor > maxCodeLife {
		return nil, fmt.Errorf("--valid-for must be from %.0fm to %.0fh, such as 30m or 48h", minCodeLife.Minutes(), maxCodeLife.Hours())
	}
	code, stored := factor.NewAdminCode(a.now().Add(validFor))
	result, err := a.applyToAnyone(ctx, who, account.IssueCode(stored))
	if err != nil {
		return nil, err
	}
	result.Code, result.CodeExpiresAt = code, moment(stored.ExpiresAt)
	if result.Locked {
		result.warn(`the account is locked, so the code is of no use until "sealgate admin unlock"`)
	}
	return result.saying("One-time code for %s, valid until %s: %s", result.whom(), timeText(result.CodeExpiresAt), code), nil
}

// applyTo edits the account of a user whom the database knows.
func (a *Admin) applyTo(ctx context.Context, who Who, edit account.Edit) (*Result, error) {
	p, err := a.find(ctx, who)
	if err != nil {
		return nil, err
	}
	return a.apply(ctx, p.Key, edit)
}

// applyToAnyone is applyTo for an edit that makes sense before a first sign-in.
func (a *Admin) applyToAnyone(ctx context.Context, who Who, edit account.Edit) (*Result, error) {
	p, presumed, err := a.findOrPresume(ctx, who)
	if err != nil {
		return nil, err
	}
	result, err := a.apply(ctx, p.Key, func(c *account.Change) error {
		if presumed {
			c.Profile.Name, c.Profile.Presumed = p.Name, true
		}
		return edit(c)
	})
	if err == nil && presumed {
		result.warn("this user has never signed in, so the name cannot be checked: the change applies to whoever types %q and is in the source %q", p.Subject, p.Source)
	}
	return result, err
}
