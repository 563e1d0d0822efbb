package portal

import (
	"net/http"
	"time"

	"github.com/sealgate/sealgate/authserver/internal/admission"
	"github.com/sealgate/sealgate/authserver/internal/handoff"
	"github.com/sealgate/sealgate/authserver/internal/pages"
)

// lockPause is how long a tab waits, each time, for another's automatic sign-in.
const lockPause = 500 * time.Millisecond

// reloadPause spaces out the reloads of a browser whose key was just replaced. The
// server waits, since a page that refreshes after a delay interrupts a screen reader.
const reloadPause = time.Second

// take lets admission act, and answers with the step that results.
func (p *Portal) take(x *exchange, trip handoff.Trip, act func(*admission.Visit) (admission.Step, error)) error {
	v, err := p.visit(x, trip)
	if err != nil {
		return err
	}
	step, err := act(v)
	if x.keep(v); err != nil {
		return err
	}
	onward := trip.PortalURL(x.config, continuePath)
	switch step := step.(type) {
	case admission.AskPassword:
		return p.askPassword(x, trip, v, step)
	case admission.Refuse:
		return refused(step, p.Now()).offering("Back to sign-in", trip.PortalURL(x.config, signInPath))
	case admission.AskChallenge:
		if v.Confirming || step.Wrong() {
			return p.showChallenge(x, trip, step)
		}
	case admission.AskRemember:
		if v.Confirming || step.Why != "" {
			return x.showOffer(v, step)
		}
	case admission.Reload:
		// A page, since more redirects would carry a copied key past its grace unseen.
		if v.Confirming {
			p.Sleep(reloadPause)
			return x.show(http.StatusOK, pages.Continue{URL: onward})
		}
	case admission.Wait:
		p.Sleep(lockPause)
	}
	return x.redirect(onward)
}
