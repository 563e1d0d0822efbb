package handoff

import (
	"net/url"
	"regexp"
	"strings"
	"testing"
	"time"

	"github.com/sealgate/sealgate/authserver/internal/identity"
	"github.com/sealgate/sealgate/authserver/internal/snapshot/snapshottest"
	"github.com/sealgate/sealgate/authserver/internal/token"
	"github.com/sealgate/sealgate/authserver/internal/weburl"
)

const someNonce, someTicket token.Token = "AAAAAAAAAAAAAAAAAAAAAAAAAA", "BBBBBBBBBBBBBBBBBBBBBBBBBB"

// FuzzTrip has net/url judge where each of a trip's redirects leads.
func FuzzTrip(f *testing.F) {
	config := snapshottest.New(f, time.Now(), snapshottest.Base, snapshottest.Domain("example.com", `allowedNamespaces: ["*"]`),
		snapshottest.Policy("shop", "web", "hosts: [shop.example.com], rules: [{public: true}]")).Current()
	key, err := KeyOf(someNonce)
	if err != nil {
		f.Fatal(err)
	}
	f.Add("rd=https://shop.example.com:8443/a%3Fb&try=1&stop=2&fresh&any-method&nonce=" + string(someNonce.Digest()) + "&key=" + string(key))
	f.Add("key=" + string(key) + "%0A%0A")
	for _, query := range []string{"", "rd=/account", "rd=https://login.example.com:1/", "rd=https://evil.test/", "rd=/&rd=/", "try=128&stop=-1"} {
		f.Add(query)
	}
	f.Fuzz(func(t *testing.T, raw string) {
		query, _ := url.ParseQuery(raw)
		trip, err := ParseTrip(config, config.Realm.PortalURL, query)
		if err != nil {
			return
		}
		onward := trip.PortalURL(config, "/sign-in")
		for _, location := range []string{trip.Return.At("/").String(), trip.Destination(config).String(), onward, trip.CallbackURL(config, someTicket)} {
			to, err := url.Parse(location)
			if err != nil || to.Scheme != "https" || to.Hostname() != "shop.example.com" && to.Hostname() != "login.example.com" {
				t.Fatalf("it leads to %q: %v", location, err)
			}
			if len(location) > weburl.MaxReturnLength+256 {
				t.Errorf("a redirect has %d bytes", len(location))
			}
		}
		if len(trip.Key) > len(key) {
			t.Errorf("the key %q is padded", trip.Key)
		}
		_, written, _ := strings.Cut(onward, "?")
		query, _ = url.ParseQuery(written)
		if again, err := ParseTrip(config, config.Realm.PortalURL, query); err != nil || again != trip {
			t.Errorf("%+v arrives as %+v: %v", trip, again, err)
		}
	})
}

func FuzzTicket(f *testing.F) {
	const password identity.Basic = "alice:secret"
	key, err := KeyOf(someNonce)
	if err != nil {
		f.Fatal(err)
	}
	genuine, err := wrap(password, key, someTicket)
	if err != nil {
		f.Fatal(err)
	}
	f.Add(string(someTicket), genuine)
	f.Add(string(someNonce), genuine)
	f.Add(string(someTicket), genuine[:43])
	f.Add("AAAAAAAAAAAA\r\nAAAAAAAAAAAA", "")
	form := regexp.MustCompile(`^[A-Z2-7]{26}$`)
	f.Fuzz(func(t *testing.T, text, parcel string) {
		ticket := token.Parse(text)
		if (ticket != "") != form.MatchString(text) {
			t.Errorf("%q is read as the ticket %q", text, string(ticket))
		}
		if got, _ := unwrap(parcel, someNonce, ticket); got != "" && (got != password || ticket != someTicket) {
			t.Errorf("the ticket %q opened %q", text, string(got))
		}
	})
}
