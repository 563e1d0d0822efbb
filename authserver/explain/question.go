// Package explain puts a made-up request to the check, and says how it was decided.
package explain

import (
	"cmp"
	"errors"
	"fmt"
	"net/http"
	"net/netip"
	"slices"
	"strings"
	"time"

	"github.com/sealgate/sealgate/authserver/internal/check"
	"github.com/sealgate/sealgate/authserver/internal/cookie"
	"github.com/sealgate/sealgate/authserver/internal/identity"
	"github.com/sealgate/sealgate/authserver/internal/rules"
	"github.com/sealgate/sealgate/authserver/internal/snapshot"
	"github.com/sealgate/sealgate/authserver/internal/weburl"
	"github.com/sealgate/sealgate/internal/users"
)

// Question is a request, and who makes it. Credentials are taken as valid.
type Question struct {
	// URL may lack its scheme. Its path is used byte for byte.
	URL string
	// Method is GET if empty.
	Method string
	// Headers are lines such as "Name: value".
	Headers []string
	// Address is the client's. Empty means that the proxy gave none.
	Address string

	// User is empty for nobody. Email, Source and Groups, if unset, are those of
	// the user of that name in the Realm's lists, if there is one.
	User, Email, Source string
	Groups              []string
	// These are what the sign-in has to show for a rule's require.
	PrivateComputer, KnownDevice, SecondFactor bool

	// DeviceType, if empty, is read from the request. Device is the name that its credential proves.
	DeviceType, Device string
}

// Ask decides a question with the check's own code.
func (c Config) Ask(q Question, now time.Time) (*Answer, error) {
	request, err := q.request()
	if err != nil {
		return nil, err
	}
	signIn, err := q.signIn(c.snapshot.Realm, now)
	if err != nil {
		return nil, err
	}
	answer := &Answer{request: request, signIn: signIn}
	answer.decision, answer.chain = check.Suppose(c.snapshot, request, check.Supposition{
		SignIn: signIn, DeviceType: q.DeviceType, Device: q.Device,
		Trace: func(step rules.Step) {
			// Each way of ignoring case tries the rules again, mostly on the same path.
			if !slices.ContainsFunc(answer.steps, func(s rules.Step) bool { return s.Method == step.Method && s.Path == step.Path && s.Rule == step.Rule }) {
				answer.steps = append(answer.steps, step)
			}
		},
	}, now)
	return answer, nil
}

func (q *Question) request() (*check.Request, error) {
	url, _, _ := strings.Cut(q.URL, "#")
	if scheme, _, found := strings.Cut(url, "://"); !found || strings.ContainsAny(scheme, "/?") {
		url = "https://" + url
	}
	if site, query, hasQuery := strings.Cut(url, "?"); strings.Count(site, "/") == len("//") {
		if url = site + "/"; hasQuery {
			url += "?" + query
		}
	}
	authority, uri, ok := weburl.Split(url)
	if !ok || authority == "" {
		return nil, fmt.Errorf("%q is not a URL such as https://app.example.com/admin", q.URL)
	}
	if _, err := netip.ParseAddr(q.Address); err != nil && q.Address != "" {
		return nil, fmt.Errorf("%q is not an IP address such as 192.0.2.7", q.Address)
	}
	header := http.Header{}
	request := &check.Request{ByHost: true, Method: cmp.Or(q.Method, http.MethodGet), Authority: authority, URI: uri, Header: header, Peer: q.Address}
	for _, line := range q.Headers {
		name, value, found := strings.Cut(line, ":")
		if value = strings.TrimSpace(value); !found || name == "" || strings.ContainsAny(name, " \t") {
			return nil, errors.New(`a header must be written as "Name: value"`)
		}
		header.Add(name, value)
		request.AddHeader(name, value)
	}
	return request, nil
}

// signIn is nil for nobody.
func (q *Question) signIn(realm *snapshot.Realm, now time.Time) (*cookie.Claims, error) {
	if q.User == "" {
		if q.Email != "" || q.Source != "" || len(q.Groups) > 0 || q.PrivateComputer || q.KnownDevice || q.SecondFactor {
			return nil, errors.New("only a user has groups, an email address and a sign-in: add --user; a device's groups come from its DevicePolicy")
		}
		return nil, nil
	}
	user, err := listed(realm, q.User)
	if err != nil {
		return nil, err
	}
	user.Email, user.Source = cmp.Or(q.Email, user.Email), cmp.Or(q.Source, user.Source)
	if q.Groups != nil {
		user.Groups = identity.JoinGroups(q.Groups)
	}
	// Some password, for an app that wants HTTP Basic.
	claims := &cookie.Claims{User: user, SignedInAt: now, ExpiresAt: now.Add(time.Hour), Basic: "user:password"}
	claims.Private = q.PrivateComputer || q.KnownDevice
	if q.KnownDevice {
		claims.KnownDevice = identity.DeviceID{1}
	}
	if q.SecondFactor {
		claims.SecondFactorAt = now
	}
	return claims, nil
}

// listed returns the user of a name in the Realm's lists, or one with only that name.
func listed(realm *snapshot.Realm, name string) (identity.User, error) {
	for _, source := range realm.Sources {
		if login, ok := strings.CutPrefix(name, source.Prefix); ok {
			if account, found := realm.Directory.Lookup(source.Name, users.Fold(login)); found {
				return account.User, nil
			}
		}
	}
	if realm.Directory.HasName(name) {
		return identity.User{}, fmt.Errorf("the account %s is disabled, so it cannot sign in", name)
	}
	return identity.User{Name: name}, nil
}
