package admin

import (
	"context"
	"errors"
	"fmt"
	"slices"
	"strings"
	"time"

	"github.com/sealgate/sealgate/authserver/internal/account"
	"github.com/sealgate/sealgate/authserver/internal/identity"
	"github.com/sealgate/sealgate/authserver/internal/profile"
)

// Device is a row of the list of devices.
type Device struct {
	ID     string `json:"id"`
	User   string `json:"user"`
	Source string `json:"source"`
	Name   string `json:"name"`
	// Trusted is false for a device that was only observed.
	Trusted     bool       `json:"trusted"`
	Automatic   bool       `json:"automatic"`
	AddedAt     *time.Time `json:"addedAt"`
	LastUsedAt  *time.Time `json:"lastUsedAt"`
	LastAddress string     `json:"lastAddress"`
	// Until and SignInsLeft are nil for a permanent device.
	Until       *time.Time `json:"until"`
	SignInsLeft *int32     `json:"signInsLeft"`
}

// Devices lists those that have not expired, by user and then the latest used first.
func (a *Admin) Devices(ctx context.Context, who Who) (List[Device], error) {
	profiles, err := a.profiles(ctx, who)
	if err != nil {
		return nil, err
	}
	list := List[Device]{}
	for _, p := range profiles {
		for _, d := range p.LiveDevices(a.now()) {
			list = append(list, Device{
				ID: d.ID.String(), User: p.Name, Source: p.Source, Name: d.Name, Trusted: d.Trusted, Automatic: d.Armed != nil,
				AddedAt: moment(d.AddedAt), LastUsedAt: moment(d.LastUsedAt), LastAddress: d.LastAddress,
				Until: moment(d.Term.Until), SignInsLeft: d.Term.SignIns,
			})
		}
	}
	return list, nil
}

func (d Device) cells() []cell {
	var term []string
	if d.Until != nil {
		term = append(term, timeText(d.Until))
	}
	if d.SignInsLeft != nil {
		term = append(term, fmt.Sprintf("%d-left", *d.SignInsLeft))
	}
	// The name is last, where its user cannot make it pass for another column.
	return []cell{
		{"ID", d.ID}, {"USER", d.User}, {"SOURCE", d.Source}, {"TRUSTED", yesOrNo(d.Trusted)}, {"AUTOMATIC", yesOrNo(d.Automatic)},
		{"TERM", strings.Join(term, ",")}, {"LAST-USED", timeText(d.LastUsedAt)}, {"ADDRESS", d.LastAddress}, {"NAME", d.Name},
	}
}

// RemoveDevice forgets a device, and ends its sign-ins.
func (a *Admin) RemoveDevice(ctx context.Context, hexID string) (*Result, error) {
	const fix = `"sealgate admin devices" lists the ids`
	var id identity.DeviceID
	if id.UnmarshalText([]byte(hexID)) != nil || id.IsZero() {
		return nil, fmt.Errorf("%q is not a device's id, which has %d hex digits; %s", hexID, 2*len(id), fix)
	}
	profiles, err := a.profiles(ctx, Who{})
	if err != nil {
		return nil, err
	}
	missing := fmt.Errorf("there is no device %s; %s", id, fix)
	owner := slices.IndexFunc(profiles, func(p *profile.Profile) bool { return p.Device(id) != nil })
	if owner < 0 {
		return nil, missing
	}
	result, err := a.apply(ctx, profiles[owner].Key, account.RemoveDevice(id))
	if errors.Is(err, account.ErrNoSuch) {
		return nil, missing
	} else if err != nil {
		return nil, err
	}
	return result.saying("Removed the device %s of %s, and ended %s.", id, result.whom(), result.signInsEnded()), nil
}
