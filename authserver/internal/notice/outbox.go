package notice

import (
	"cmp"
	"context"
	"errors"
	"sync"
	"time"

	"github.com/sealgate/sealgate/authserver/internal/audit"
	"github.com/sealgate/sealgate/authserver/internal/identity"
	"github.com/sealgate/sealgate/authserver/internal/notify"
	"github.com/sealgate/sealgate/authserver/internal/snapshot"
)

// FlushInterval is how often an Outbox should be flushed.
const FlushInterval = 250 * time.Millisecond

const (
	maxQueued = 1024
	// maxAlike keeps one account, or one kind of warning, from crowding out the rest.
	maxAlike   = 3
	retryAfter = 30 * time.Second
	giveUpAt   = time.Hour
)

// Outbox delivers warnings in the background, so that a mail server that is
// down holds up no sign-in. It is in memory: the audit log is the record.
type Outbox struct {
	Audit audit.Recorder
	Now   func() time.Time

	mu     sync.Mutex
	queued []warning
}

type warning struct {
	to              identity.Account
	message         notify.Message
	queuedAt, dueAt time.Time
	failure         error
}

// Warn never waits.
func (o *Outbox) Warn(to identity.Account, message notify.Message) {
	o.put(warning{to: to, message: message, queuedAt: o.Now()})
}

func (o *Outbox) put(w warning) {
	o.mu.Lock()
	defer o.mu.Unlock()
	alike := 0
	for _, other := range o.queued {
		if other.to.Key() == w.to.Key() && other.message.Subject == w.message.Subject {
			alike++
		}
	}
	if len(o.queued) >= maxQueued || alike >= maxAlike {
		o.drop(w, errors.New("too many are waiting"))
		return
	}
	o.queued = append(o.queued, w)
}

func (o *Outbox) drop(w warning, why error) {
	o.Audit(audit.Entry{Event: audit.NoticeNotSent, User: w.to.Name, Detail: w.message.Subject + ": " + why.Error()})
}

// Flush sends what is due, and keeps what fails for up to an hour. It returns an
// error for as long as anything is waiting to be tried again.
func (o *Outbox) Flush(ctx context.Context, realm *snapshot.Realm) (failure error) {
	o.mu.Lock()
	batch := o.queued
	o.queued = nil
	o.mu.Unlock()
	for _, w := range batch {
		if o.Now().Before(w.dueAt) || ctx.Err() != nil {
			failure = cmp.Or(w.failure, failure)
			o.put(w)
			continue
		}
		err := o.send(ctx, realm, w)
		switch {
		case err == nil:
		case errors.Is(err, errNoWay) || o.Now().Sub(w.queuedAt) > giveUpAt:
			o.drop(w, err)
		default:
			failure, w.failure, w.dueAt = err, err, o.Now().Add(retryAfter)
			o.put(w)
		}
	}
	return failure
}

// Abandon records what is still queued when the server stops.
func (o *Outbox) Abandon() {
	o.mu.Lock()
	defer o.mu.Unlock()
	for _, w := range o.queued {
		o.drop(w, errors.New("the server stopped"))
	}
	o.queued = nil
}

var errNoWay = errors.New("the user has no address or phone for which the Realm has a notifier")

func (o *Outbox) send(ctx context.Context, realm *snapshot.Realm, w warning) error {
	switch {
	case realm != nil && realm.SMTP != nil && w.to.Email != "":
		return notify.Mail(ctx, realm.SMTP, w.to.Email, w.message)
	case realm != nil && realm.SMS != nil && w.to.Phone != "":
		return notify.Text(ctx, realm.SMS, w.to.Phone, w.message.Subject+". "+realm.PortalURL.At(AccountPath).String(), o.Now())
	}
	return errNoWay
}
