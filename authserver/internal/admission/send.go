package admission

import (
	"context"
	"errors"
	"slices"
	"time"

	"github.com/sealgate/sealgate/api/v1alpha1"
	"github.com/sealgate/sealgate/authserver/internal/account"
	"github.com/sealgate/sealgate/authserver/internal/audit"
	"github.com/sealgate/sealgate/authserver/internal/factor"
	"github.com/sealgate/sealgate/authserver/internal/identity"
	"github.com/sealgate/sealgate/authserver/internal/notify"
	"github.com/sealgate/sealgate/authserver/internal/profile"
	"github.com/sealgate/sealgate/authserver/internal/token"
)

const (
	codeLifetime       = 10 * time.Minute
	maxSendsPerAttempt = 3
	maxSendsPerWindow  = 10
	sendWindow         = 15 * time.Minute
	// sendTimeout leaves the request time to say that the message did not go out.
	sendTimeout = 8 * time.Second
)

var errTooManySent = errors.New("too many messages were sent")

// Send sends a code or a link, which replaces the last. One that cannot be sent
// counts against no limit, and leaves the last one valid.
func (v *Visit) Send(by v1alpha1.Challenge) (Step, error) {
	return v.whenChallenged(func(f *facts) (Step, error) {
		if !profile.IsSent(by) || !slices.Contains(v.usable(f), by) {
			return v.askChallenge(f, "")
		}
		outcome, err := v.send(f, by)
		if err == nil {
			_, err = v.amend(outcome)
		}
		if err != nil {
			return nil, err
		}
		return v.Continue()
	})
}

// send returns what to note in the attempt.
func (v *Visit) send(f *facts, by v1alpha1.Challenge) (func(*Attempt), error) {
	if err := v.countSend(f); errors.Is(err, errTooManySent) {
		return func(a *Attempt) { a.Trouble = TooManySent }, nil
	} else if err != nil {
		return nil, err
	}
	code, failure := v.deliver(by, f.attempt.Account)
	if failure == nil {
		v.record(audit.ChallengeSent, f.attempt.Account.Name, string(by))
		return func(a *Attempt) {
			a.Sent = Sent{By: by, Digest: v.codeDigest(code), ExpiresAt: v.Now().Add(codeLifetime)}
			a.Trouble, a.ExpiresAt = "", v.Now().Add(attemptLifetime)
		}, nil
	}
	v.record(audit.ChallengeNotSent, f.attempt.Account.Name, string(by)+": "+failure.Error())
	return func(a *Attempt) { a.Trouble, a.Sends = NotSent, a.Sends-1 }, v.change(f, func(*account.Change) error {
		_, sent := f.tallies()
		sent.Refund()
		return nil
	})
}

// countSend counts before sending, so that parallel requests cannot pass the limits.
func (v *Visit) countSend(f *facts) error {
	var allowed bool
	if _, err := v.amend(func(a *Attempt) {
		if allowed = a.Sends < maxSendsPerAttempt; allowed {
			a.Sends++
		}
	}); err != nil {
		return err
	}
	return v.change(f, func(c *account.Change) error {
		_, sent := f.tallies()
		if !allowed || sent.Reached(maxSendsPerWindow, c.Now) {
			return errTooManySent
		}
		sent.Add(sendWindow, c.Now)
		return nil
	})
}

func (v *Visit) deliver(by v1alpha1.Challenge, to identity.Account) (code string, err error) {
	ctx, cancel := context.WithTimeout(v.ctx, sendTimeout)
	defer cancel()
	realm, occasion := v.Config.Realm, v.Occasion(to.Name)
	switch code = factor.NewShortCode(); by {
	case v1alpha1.ChallengeSMSCode:
		return code, notify.Text(ctx, realm.SMS, to.Phone, occasion.CodeText(code), v.Now())
	case v1alpha1.ChallengeEmailLink:
		code = string(token.New())
		return code, notify.Mail(ctx, realm.SMTP, to.Email, occasion.Link(v.LinkURL(code), codeLifetime))
	}
	return code, notify.Mail(ctx, realm.SMTP, to.Email, occasion.Code(code, codeLifetime))
}

// AwaitsLink reports whether the browser's attempt is the one that a link was
// sent for. It changes nothing, so a mail scanner cannot use the link up.
func (v *Visit) AwaitsLink(code string) (bool, error) {
	attempt, err := v.attempt()
	// Short codes are left out: here they could be guessed without limit.
	return attempt != nil && attempt.Sent.By == v1alpha1.ChallengeEmailLink &&
		v.Now().Before(attempt.Sent.ExpiresAt) && attempt.Sent.Digest.Matches(v.codeDigest(code)), err
}
