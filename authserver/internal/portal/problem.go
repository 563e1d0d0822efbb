package portal

import (
	"errors"
	"fmt"
	"net/http"

	"github.com/sealgate/sealgate/authserver/internal/admission"
	"github.com/sealgate/sealgate/authserver/internal/directory"
	"github.com/sealgate/sealgate/authserver/internal/factor"
	"github.com/sealgate/sealgate/authserver/internal/pages"
	"github.com/sealgate/sealgate/authserver/internal/refusal"
	"github.com/sealgate/sealgate/authserver/internal/signin"
	"github.com/sealgate/sealgate/authserver/internal/snapshot"
)

// problem is an error that is fit to show. Any other is only logged.
type problem struct {
	status         int
	code           string
	title, message string
	action         *pages.Link
}

func (p problem) Error() string { return p.code }

func (p problem) offering(label, url string) problem {
	p.action = &pages.Link{Label: label, URL: url}
	return p
}

var (
	errNotReady = problem{status: http.StatusServiceUnavailable, code: "not-ready", title: "Sign-in is not ready",
		message: "Sealgate is starting, or has no Realm yet. Try again in a moment."}
	errNoKeys = problem{status: http.StatusServiceUnavailable, code: "no-keys", title: "Sign-in is not ready",
		message: "The Realm names a KeyStore that does not exist. Your administrator can see which in the Realm's status."}
	errUnavailable = problem{status: http.StatusServiceUnavailable, code: "unavailable", title: "Sign-in is not available",
		message: "Something that sign-in depends on is not answering, so nothing was changed. Try again in a moment."}
	errBadHost = problem{status: http.StatusBadRequest, code: "malformed-request", title: "This address cannot be read",
		message: "The request's Host header is not a DNS name with an optional port."}
	errNotFound = problem{status: http.StatusNotFound, code: "not-found", title: "Page not found",
		message: "There is nothing at this address."}.offering("Go to the start", "/")
	errWrongMethod = problem{status: http.StatusMethodNotAllowed, code: "wrong-method", title: "This request is not supported",
		message: "This address does not take that HTTP method."}
	errCrossOrigin = problem{status: http.StatusForbidden, code: "cross-origin", title: "This request came from another site",
		message: "Nothing was changed. Only this site's own pages can send this form."}.offering("Go to the start", "/")
	errNoCookies = problem{status: http.StatusBadRequest, code: "cookies-needed", title: "Cookies are needed to sign in",
		message: "Your browser did not keep this site's cookie. Allow cookies for this site, then try again."}
	errNoPolicy = problem{status: http.StatusServiceUnavailable, code: "no-device-policy", title: "Sign-in is not ready",
		message: "The Realm names a DevicePolicy that does not exist. Your administrator can see which in the Realm's status."}
	errBusy = problem{status: http.StatusServiceUnavailable, code: "busy", title: "Sign-in is busy",
		message: "Many people are signing in just now. Try again in a few seconds."}
	errNoPasskey = problem{status: http.StatusBadRequest, code: "no-passkey", title: "A passkey cannot be used",
		message: "A passkey cannot be used here. Reload the page, and try again."}
	errLink = problem{status: http.StatusBadRequest, code: "link-not-valid", title: "This link does not work here",
		message: "Open it in the browser where you are signing in. If this is that browser, the link has expired, was used, or was replaced by a newer one."}
	errNotRecent = problem{status: http.StatusForbidden, code: "sign-in-not-recent", title: "Please sign in again",
		message: "Changing how your account is protected needs a sign-in from the last ten minutes, on a remembered device or with a second factor. If you have a passkey or an authenticator app, it needs a second factor."}
	errState = problem{status: http.StatusBadRequest, code: "wrong-state", title: "This sign-in cannot be finished",
		message: "The reply from your provider does not belong to a sign-in that began here."}
	errLogoutToken = problem{status: http.StatusBadRequest, code: "invalid_request", title: "The logout token was refused",
		message: "The logout token is not valid, or was used before."}
	errSignOutPending = problem{status: http.StatusServiceUnavailable, code: "sign-out-pending", title: "Signing out is not complete",
		message: "Your sign-out is recorded, but the database then stopped answering, so it may not apply everywhere yet. Close the browser before you leave."}
	errHandOff = problem{status: http.StatusBadRequest, code: "hand-off-failed", title: "Sign-in could not be completed",
		message: "The sign-in did not reach this site after several tries. If this keeps happening, tell your administrator."}
)

func unknownHost(host string) problem {
	return problem{status: http.StatusForbidden, code: "unknown-host", title: "This site is not set up for sign-in",
		message: host + " is not the portal's host, and no AuthPolicy holds it. The app's owner can see why in the policy's status."}
}

func badReturn(realm *snapshot.Realm, why error) problem {
	return problem{status: http.StatusBadRequest, code: "bad-return-url", title: "This link cannot be followed",
		message: fmt.Sprintf("The address to return to after signing in was refused: %v.", why)}.offering("Go to your apps", realm.PortalURL.String())
}

func unreadableForm(err error) problem {
	unreadable := problem{status: http.StatusBadRequest, code: "malformed-request", title: "The form could not be read",
		message: "Its encoding is damaged. Go back and try again."}
	if _, tooLarge := errors.AsType[*http.MaxBytesError](err); tooLarge {
		unreadable.status, unreadable.message = http.StatusRequestEntityTooLarge, fmt.Sprintf("It is larger than %d KiB.", maxFormSize>>10)
	}
	return unreadable
}

func problemFor(err error) problem {
	if outage, down := errors.AsType[directory.OutageError](err); down {
		return problem{status: http.StatusServiceUnavailable, code: "source-unavailable", title: "Sign-in is not available",
			message: outage.Source.Title + " is not answering, or is not set up correctly. Try again in a moment. If this goes on, your administrator can see why in the Realm's status and the log."}
	}
	if name, taken := errors.AsType[directory.NameError](err); taken {
		return problem{status: http.StatusForbidden, code: "name-refused", title: "You cannot sign in",
			message: "Your account cannot be used here, because " + name.Error() + ". Please tell your administrator."}
	}
	switch shown, fit := errors.AsType[problem](err); {
	case fit:
		return shown
	case errors.Is(err, signin.ErrNoKeys):
		return errNoKeys
	case errors.Is(err, signin.ErrBusy):
		return errBusy
	case errors.Is(err, admission.ErrNoPolicy):
		return errNoPolicy
	case errors.Is(err, factor.ErrPasskey):
		return errNoPasskey
	}
	return errUnavailable
}

func (p *Portal) fail(x *exchange, err error) {
	shown := problemFor(err)
	if shown.action == nil && x.retry != "" {
		shown = shown.offering("Try again", x.retry)
	}
	if errors.Is(err, directory.ErrGone) || shown.status >= http.StatusInternalServerError && x.r.Context().Err() == nil && !errors.Is(err, errNotReady) {
		p.Logger.Error("a portal request failed", "path", x.r.URL.Path, "error", err)
	}
	if !x.isNavigation() {
		refusal.Failure{Error: shown.code, Message: shown.message}.Send(x.w, shown.status)
	} else if x.show(shown.status, pages.Problem{Title: shown.title, Message: shown.message, Action: shown.action}) != nil {
		http.Error(x.w, shown.message, shown.status)
	}
}
