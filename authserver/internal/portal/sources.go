package portal

import (
	"net/url"
	"slices"
	"strings"

	"github.com/sealgate/sealgate/authserver/internal/admission"
	"github.com/sealgate/sealgate/authserver/internal/handoff"
	"github.com/sealgate/sealgate/authserver/internal/pages"
	"github.com/sealgate/sealgate/authserver/internal/snapshot"
	"github.com/sealgate/sealgate/internal/surface"
)

// sourcesPrefix is followed by a source's name, and then /callback or /logout.
const sourcesPrefix = "/sources/"

// maxOutingReturn keeps the redirect to a source within a proxy's 4 KB buffer.
const maxOutingReturn = 2000

func (p *Portal) sourceRoute(realm *snapshot.Realm, path string) route {
	name, action, _ := strings.Cut(strings.TrimPrefix(path, sourcesPrefix), "/")
	switch source := realm.Source(name); {
	case source.Redirects() == nil:
	case action == "callback":
		return route{get: func(x *exchange) error { return p.comeBack(x, source) }}
	case action == "logout":
		return route{post: func(x *exchange) error { return p.backChannelLogout(x, source) }}
	}
	return route{}
}

func (x *exchange) redirectURL(source *snapshot.Source) string {
	return x.config.Realm.PortalURL.At(sourcesPrefix + source.Name + "/callback").String()
}

// offerSources adds a button for each source with pages of its own, and drops
// the password if there are only those.
func offerSources(form *pages.SignIn, realm *snapshot.Realm) {
	for _, source := range realm.Sources {
		if source.Redirects() != nil {
			form.Sources = append(form.Sources, pages.Option{Value: source.Name, Label: source.Title})
		}
	}
	form.NoPassword = len(form.Sources) > 0 && !slices.ContainsFunc(realm.Sources, func(s *snapshot.Source) bool { return s.HasUsers || s.Passwords() != nil })
}

func (p *Portal) goToSource(x *exchange, trip handoff.Trip) error {
	form := x.r.PostForm
	source := x.config.Realm.Source(form.Get("source"))
	if source.Redirects() == nil {
		return x.redirect(trip.PortalURL(x.config, signInPath))
	}
	v, err := p.visit(x, trip)
	if err != nil {
		return err
	}
	outing := admission.Outing{Fresh: trip.Fresh, Answers: answersIn(form)}
	// The source's pages would lose the URL's fragment, so the form's script sends it.
	whole := trip.Return.URI
	if fragment := form.Get("fragment"); strings.HasPrefix(fragment, "#") && !strings.Contains(whole, "#") {
		whole += fragment
	}
	for _, uri := range [...]string{whole, trip.Return.URI, trip.Return.Path(), "/"} {
		// JSON spells an ampersand in six bytes.
		if outing.Return = trip.Return.At(uri).String(); len(uri)+5*strings.Count(uri, "&") <= maxOutingReturn {
			break
		}
	}
	target, err := v.SetOut(source, outing, x.redirectURL(source), x.nonce())
	if err != nil {
		return err
	}
	return x.redirect(target)
}

func (p *Portal) comeBack(x *exchange, source *snapshot.Source) error {
	callback := x.r.URL.Query()
	outing := admission.OpenOuting(x.config, source, callback.Get("state"))
	if outing == nil {
		return errState.offering("Sign in", signInPath)
	}
	trip, err := handoff.ParseTrip(x.config, x.here, url.Values{surface.ReturnParam: {outing.Return}})
	if err != nil {
		return badReturn(x.config.Realm, err)
	}
	trip.Fresh, x.retry = outing.Fresh, trip.PortalURL(x.config, signInPath)
	return p.take(x, trip, func(v *admission.Visit) (admission.Step, error) {
		return v.ComeBack(source, outing, x.redirectURL(source), x.token(surface.NonceCookie), callback)
	})
}
