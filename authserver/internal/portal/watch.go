package portal

import (
	"github.com/sealgate/sealgate/authserver/internal/handoff"
	"github.com/sealgate/sealgate/authserver/internal/pages"
	"github.com/sealgate/sealgate/authserver/internal/signin"
	"github.com/sealgate/sealgate/authserver/internal/store"
	"github.com/sealgate/sealgate/authserver/internal/token"
	"github.com/sealgate/sealgate/internal/surface"
)

// mark changes when the browser signs in or steps up, and is empty while it is
// not signed in. Waiting tabs poll for it, which does not count as use.
func (p *Portal) mark(x *exchange) (string, error) {
	current, standing, err := p.SignIns.Peek(x.ctx, x.config, x.token(surface.PortalCookie))
	return markOf(current, standing), err
}

func markOf(current *store.SignIn, standing signin.Standing) string {
	if standing != signin.Live {
		return ""
	}
	return string(token.DigestOf(current.ID.String(), current.KnownDevice.String(), current.ManualAt.UTC().String(), current.SecondFactorAt.UTC().String()))
}

func (p *Portal) status(x *exchange) error {
	mark, err := p.mark(x)
	if err == nil {
		x.w.Header().Set("Content-Type", "text/plain")
		_, _ = x.w.Write([]byte(mark))
	}
	return err
}

func (x *exchange) watch(trip handoff.Trip, mark string) pages.Watch {
	trip.Fresh = false
	return pages.Watch{Path: statusPath, Mark: mark, URL: trip.PortalURL(x.config, signInPath)}
}
