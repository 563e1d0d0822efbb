package admission

import (
	"context"
	"encoding/json"
	"errors"
	"net/url"
	"time"

	"github.com/sealgate/sealgate/authserver/internal/audit"
	"github.com/sealgate/sealgate/authserver/internal/directory"
	"github.com/sealgate/sealgate/authserver/internal/snapshot"
	"github.com/sealgate/sealgate/authserver/internal/store"
	"github.com/sealgate/sealgate/authserver/internal/token"
	"github.com/sealgate/sealgate/authserver/internal/vault"
	"github.com/sealgate/sealgate/internal/upstream"
)

const (
	outingLifetime = 30 * time.Minute
	refundTimeout  = 5 * time.Second
)

// Outing is a browser's trip to a source's own pages. It travels sealed, as the
// OAuth state, so any number of tabs cost no cookie and no row, and even one that
// comes back too late knows where it was going.
type Outing struct {
	Return    string  `json:"rd"`
	Fresh     bool    `json:"fresh,omitempty"`
	Answers   Answers `json:"answers"`
	StartedAt int64   `json:"at"`
	// Browser is the digest of the Seed and the portal's nonce cookie.
	Browser token.Digest `json:"browser"`
	Seed    token.Token  `json:"seed"`

	state string
}

// flow derives its secrets from the browser's nonce, so that neither the state
// nor a stolen code is of use in another browser.
func (o *Outing) flow(redirectURL string, nonce token.Token) upstream.Flow {
	secret := func(purpose string) string { return string(token.DigestOf(purpose, string(nonce), string(o.Seed))) }
	return upstream.Flow{RedirectURL: redirectURL, State: o.state, Nonce: secret("nonce"), Verifier: secret("verifier"), Fresh: o.Fresh, StartedAt: time.Unix(o.StartedAt, 0)}
}

func (o *Outing) browser(nonce token.Token) token.Digest {
	return token.DigestOf("browser", string(nonce), string(o.Seed))
}

// SetOut returns the source's URL at which the browser should sign in.
func (v *Visit) SetOut(source *snapshot.Source, outing Outing, redirectURL string, nonce token.Token) (string, error) {
	outing.StartedAt, outing.Seed = v.Now().Unix(), token.New()
	outing.Browser = outing.browser(nonce)
	plain, err := json.Marshal(outing)
	if err != nil {
		return "", err
	}
	sealed, err := vault.Seal(v.Config.RealmKey, vault.Outing, token.DigestOf(source.Name), plain)
	if err != nil {
		return "", err
	}
	outing.state = string(sealed)
	target, err := source.Redirects().AuthURL(v.ctx, outing.flow(redirectURL, nonce))
	if err != nil {
		return "", directory.OutageError{Source: source, Cause: err}
	}
	return target, nil
}

// OpenOuting returns nil for a state that was not made for this source.
func OpenOuting(config *snapshot.Snapshot, source *snapshot.Source, state string) *Outing {
	outing := &Outing{state: state}
	plain, err := vault.Open(config.RealmKey, vault.Outing, token.DigestOf(source.Name), vault.Sealed(state))
	if err != nil || json.Unmarshal(plain, outing) != nil {
		return nil
	}
	return outing
}

// ComeBack signs in the user whom the source has authenticated.
func (v *Visit) ComeBack(source *snapshot.Source, outing *Outing, redirectURL string, nonce token.Token, callback url.Values) (Step, error) {
	flow := outing.flow(redirectURL, nonce)
	if nonce == "" || !outing.Browser.Matches(outing.browser(nonce)) || !v.Now().Before(flow.StartedAt.Add(outingLifetime)) {
		return AskPassword{Why: AttemptEnded}, nil
	}
	// A provider withdraws the tokens of a code that is redeemed twice, so a reload would end the sign-in.
	once := store.Once(token.DigestOf("code", string(outing.Seed), callback.Get("code")), outingLifetime)
	if usedUntil, err := v.Store.Attempt(v.ctx, v.Now(), once); err != nil {
		return nil, err
	} else if !usedUntil.IsZero() {
		return AskPassword{Why: AttemptEnded}, nil
	}
	user, err := source.Redirects().Exchange(v.ctx, flow, callback)
	if err != nil {
		// Even if the client has hung up, or a stranger could leave a row with each request.
		ctx, cancel := context.WithTimeout(context.WithoutCancel(v.ctx), refundTimeout)
		defer cancel()
		err = errors.Join(err, v.Store.Refund(ctx, once))
	}
	if errors.Is(err, upstream.ErrRefused) {
		v.record(audit.SignInRefused, "", source.Name+": "+err.Error())
		return AskPassword{Why: SourceRefused}, nil
	} else if err != nil {
		return nil, directory.OutageError{Source: source, Cause: err}
	}
	account, err := v.SignIns.Directory().Admit(v.ctx, v.Config, source, user, "")
	if err != nil {
		return nil, err
	}
	return v.begin(&Attempt{Account: account, Answers: outing.Answers, Method: store.ByProvider, Unprompted: !outing.Fresh})
}
