package admin

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"slices"
	"time"

	"github.com/sealgate/sealgate/authserver/internal/account"
	"github.com/sealgate/sealgate/authserver/internal/identity"
	"github.com/sealgate/sealgate/authserver/internal/signin"
	"github.com/sealgate/sealgate/authserver/internal/store"
)

// SignIn is a row of the list of sign-ins.
type SignIn struct {
	ID     string `json:"id"`
	User   string `json:"user"`
	Source string `json:"source"`
	// State is "live" or "idle".
	State          string     `json:"state"`
	Method         string     `json:"method"`
	Computer       string     `json:"computer"`
	Device         string     `json:"device"`
	Browser        string     `json:"browser"`
	Address        string     `json:"address"`
	SignedInAt     *time.Time `json:"signedInAt"`
	SecondFactorAt *time.Time `json:"secondFactorAt"`
	IdleUntil      *time.Time `json:"idleUntil"`
	ExpiresAt      *time.Time `json:"expiresAt"`
}

// SignIns lists those that are neither ended nor expired, by user and then the newest first.
func (a *Admin) SignIns(ctx context.Context, who Who) (List[SignIn], error) {
	open, err := a.openSignIns(ctx, who)
	if err != nil {
		return nil, err
	}
	slices.SortStableFunc(open, func(x, y *store.SignIn) int {
		return cmp.Or(cmp.Compare(x.Name, y.Name), cmp.Compare(x.Source, y.Source), y.CreatedAt.Compare(x.CreatedAt))
	})
	now, list := a.now(), List[SignIn]{}
	for _, s := range open {
		state := signin.Live
		if !now.Before(s.IdleUntil) {
			state = signin.Idle
		}
		list = append(list, SignIn{
			ID: s.ID.String(), User: s.Name, Source: s.Source, State: string(state), Method: string(s.Method), Computer: s.Computer(),
			Device: s.Device.String(), Browser: s.Browser, Address: s.Address,
			SignedInAt: moment(s.CreatedAt), SecondFactorAt: moment(s.SecondFactorAt), IdleUntil: moment(s.IdleUntil), ExpiresAt: moment(s.ExpiresAt),
		})
	}
	return list, nil
}

func (a *Admin) openSignIns(ctx context.Context, who Who) (open []*store.SignIn, err error) {
	if who.Name != "" {
		p, err := a.find(ctx, who)
		if err != nil {
			return nil, err
		}
		return a.store.OpenSignInsOf(ctx, p.Key, a.now())
	}
	err = a.store.EachOpenSignIn(ctx, a.now(), func(s *store.SignIn) error {
		if who.inSource(s.Source) {
			open = append(open, s)
		}
		return nil
	})
	return open, err
}

func (s SignIn) cells() []cell {
	return []cell{
		{"ID", s.ID}, {"USER", s.User}, {"SOURCE", s.Source}, {"STATE", s.State}, {"METHOD", s.Method}, {"COMPUTER", s.Computer},
		{"SIGNED-IN", timeText(s.SignedInAt)}, {"ADDRESS", s.Address}, {"BROWSER", s.Browser},
	}
}

// EndSignIn ends one sign-in on every host, and disarms its device.
func (a *Admin) EndSignIn(ctx context.Context, hexID string) (*Result, error) {
	const fix = `"sealgate admin sign-ins" lists the ids, and "sealgate admin sign-out USER" ends all of a user's`
	var id identity.SignInID
	if id.UnmarshalText([]byte(hexID)) != nil {
		return nil, fmt.Errorf("%q is not a sign-in's id, which has %d hex digits; %s", hexID, 2*len(id), fix)
	}
	signIn, err := a.store.SignIn(ctx, id)
	if errors.Is(err, store.ErrNotFound) {
		return nil, fmt.Errorf("there is no sign-in %s; %s", id, fix)
	} else if err != nil {
		return nil, err
	}
	result, err := a.apply(ctx, signIn.Key(), account.EndSignIn(id))
	if errors.Is(err, account.ErrNoSuch) {
		return nil, fmt.Errorf("the sign-in %s has ended already; %s", id, fix)
	} else if err != nil {
		return nil, err
	}
	return result.saying("Ended the sign-in %s of %s.", id, result.whom()), nil
}

// SignOut ends all of a user's sign-ins, and disarms all of their devices.
func (a *Admin) SignOut(ctx context.Context, who Who) (*Result, error) {
	result, err := a.applyTo(ctx, who, account.EndAllSignIns)
	if err != nil {
		return nil, err
	}
	return result.saying("Ended %s of %s.", result.signInsEnded(), result.whom()), nil
}
