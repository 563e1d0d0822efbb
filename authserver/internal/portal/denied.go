package portal

import (
	"net/http"
	"strings"

	"github.com/sealgate/sealgate/authserver/internal/handoff"
	"github.com/sealgate/sealgate/authserver/internal/reason"
	"github.com/sealgate/sealgate/authserver/internal/refusal"
	"github.com/sealgate/sealgate/authserver/internal/weburl"
	"github.com/sealgate/sealgate/internal/surface"
)

// denied answers in place of a request that the check refused, for proxies that
// cannot relay the check's own reply. The reason only chooses the words.
func (p *Portal) denied(x *exchange, protected bool) error {
	why := reason.Reason(x.r.Header.Get(surface.HeaderReason))
	switch {
	case why.Outcome() == reason.SignIn && protected:
		// After a host, even "//x" is only a path.
		uri := strings.TrimPrefix(x.r.Header.Get(surface.HeaderOriginalURI), "/")
		original, err := weburl.ParseReturn(x.here.At("/"+uri).String(), x.here)
		if err != nil {
			return badReturn(x.config.Realm, err)
		}
		return p.setOut(x, handoff.Trip{Return: original})
	case why.Outcome() == reason.Challenge:
		// nginx keeps the check's WWW-Authenticate on this response.
		refusal.CredentialRequired(x.w, why)
		return nil
	case !why.Known() || why.Outcome() != reason.Deny:
		why = ""
	}
	denial := refusal.Denial{Realm: x.config.Realm, Host: x.here.Host, Reason: why}
	if protected {
		denial.Session = p.appSession(x)
	}
	if !x.isNavigation() {
		return sendJSON(x, http.StatusForbidden, denial.Failure())
	}
	return x.show(http.StatusForbidden, denial.Page())
}
