// Package handoff carries a sign-in from the portal to a protected host.
package handoff

import (
	"fmt"
	"net/url"
	"strconv"

	"github.com/sealgate/sealgate/authserver/internal/snapshot"
	"github.com/sealgate/sealgate/authserver/internal/token"
	"github.com/sealgate/sealgate/authserver/internal/weburl"
	"github.com/sealgate/sealgate/internal/surface"
)

const (
	nonceParam     = "nonce"
	keyParam       = "key"
	tryParam       = "try"
	stopParam      = "stop"
	freshParam     = "fresh"
	anyMethodParam = "any-method"
	// TicketParam carries the ticket to the callback.
	TicketParam = "ticket"
)

// maxRestarts covers a ticket that expired and a nonce that another tab replaced.
const maxRestarts = 2

// Trip is a browser's way from a protected host through the portal and back. It
// travels in the query, so that any number of tabs can each have their own.
type Trip struct {
	// Return is where the trip ends: on a protected host, or the portal's home.
	Return weburl.URL
	// Nonce is the digest of the browser's nonce cookie on the Destination.
	Nonce token.Digest
	// Key is that cookie's, if the Destination gets the password.
	Key ParcelKey
	// Try counts restarts.
	Try uint8
	// Stop, from 1, is the eager host being visited on the way. Zero is none.
	Stop uint8
	// Fresh asks for the form even if the browser is signed in.
	Fresh bool
	// AnyMethod asks for what the Return requires under any method, not only GET.
	AnyMethod bool
}

// ParseTrip reads the trip in a query that was sent to here. Its error is a
// sentence for the user.
func ParseTrip(config *snapshot.Snapshot, here weburl.URL, query url.Values) (Trip, error) {
	trip := Trip{
		Return:    here.At("/"),
		Nonce:     token.ParseDigest(query.Get(nonceParam)),
		Key:       parseKey(query.Get(keyParam)),
		Try:       smallNumber(query.Get(tryParam)),
		Stop:      smallNumber(query.Get(stopParam)),
		Fresh:     query.Has(freshParam),
		AnyMethod: query.Has(anyMethodParam),
	}
	switch given := query[surface.ReturnParam]; {
	case len(given) > 1:
		return Trip{}, fmt.Errorf("it is given %d times", len(given))
	case len(given) == 1 && given[0] != "":
		var err error
		if trip.Return, err = weburl.ParseReturn(given[0], here); err != nil {
			return Trip{}, err
		}
	}
	if trip.EndsAtPortal(config) {
		trip.Return = config.Realm.PortalURL.At(trip.Return.URI)
	} else if _, protected := config.Site(trip.Return.Host); !protected {
		return Trip{}, fmt.Errorf("%s is not one of the sites that this sign-in protects", trip.Return.Host)
	}
	return trip, nil
}

func smallNumber(text string) uint8 {
	number, _ := strconv.ParseUint(text, 10, 7)
	return uint8(number)
}

// EndsAtPortal reports whether no protected host is waiting for the user.
func (t Trip) EndsAtPortal(config *snapshot.Snapshot) bool {
	return t.Return.Host == config.Realm.Portal.Host
}

// Destination is the host that gets the next ticket.
func (t Trip) Destination(config *snapshot.Snapshot) weburl.URL {
	if t.Stop > 0 {
		if hosts := config.EagerHosts(); int(t.Stop) <= len(hosts) {
			return weburl.New(config.Realm.Secure, hosts[t.Stop-1], "/")
		}
	}
	return t.Return.At("/")
}

// NextStop moves on to the next eager host, or else to the Return's own.
func (t Trip) NextStop(config *snapshot.Snapshot) Trip {
	hosts := config.EagerHosts()
	for stop := t.Stop + 1; int(stop) <= min(len(hosts), 127); stop++ {
		if hosts[stop-1].Host != t.Return.Host {
			return Trip{Return: t.Return, Stop: stop}
		}
	}
	return Trip{Return: t.Return}
}

// Restart returns the trip to try after a ticket was refused, if tries are left.
func (t Trip) Restart() (Trip, bool) {
	return Trip{Return: t.Return, Try: t.Try + 1}, t.Try < maxRestarts
}

// StartURL begins the trip at its Destination's agent.
func (t Trip) StartURL(config *snapshot.Snapshot) string {
	destination := t.Destination(config)
	if destination.Host == config.Realm.Portal.Host {
		return t.Return.String()
	}
	t.Nonce, t.Key = "", ""
	return t.url(destination.At(surface.StartPath), url.Values{})
}

// PortalURL is a path of the portal, with the trip.
func (t Trip) PortalURL(config *snapshot.Snapshot, path string) string {
	return t.PortalURLWith(config, path, url.Values{})
}

// PortalURLWith adds the trip to a query.
func (t Trip) PortalURLWith(config *snapshot.Snapshot, path string, query url.Values) string {
	return t.url(config.Realm.PortalURL.At(path), query)
}

// CallbackURL brings a ticket to the Destination.
func (t Trip) CallbackURL(config *snapshot.Snapshot, ticket token.Token) string {
	t.Nonce, t.Key = "", ""
	return t.url(t.Destination(config).At(surface.CallbackPath), url.Values{TicketParam: {string(ticket)}})
}

func (t Trip) url(place weburl.URL, query url.Values) string {
	if t.Return != place.At("/") || t.Stop > 0 {
		query.Set(surface.ReturnParam, t.Return.String())
	}
	if t.Nonce != "" {
		query.Set(nonceParam, string(t.Nonce))
	}
	if t.Key != "" {
		query.Set(keyParam, string(t.Key))
	}
	for name, number := range map[string]uint8{tryParam: t.Try, stopParam: t.Stop} {
		if number > 0 {
			query.Set(name, strconv.Itoa(int(number)))
		}
	}
	for name, set := range map[string]bool{freshParam: t.Fresh, anyMethodParam: t.AnyMethod} {
		if set {
			query.Set(name, "1")
		}
	}
	if len(query) == 0 {
		return place.String()
	}
	return place.String() + "?" + query.Encode()
}
