// Package refusal tells a client why it was not let through, in the same words
// whether the check or the portal answers.
package refusal

import (
	"cmp"
	"encoding/json"
	"net/http"

	"github.com/sealgate/sealgate/authserver/internal/pages"
	"github.com/sealgate/sealgate/authserver/internal/reason"
	"github.com/sealgate/sealgate/authserver/internal/session"
	"github.com/sealgate/sealgate/authserver/internal/snapshot"
	"github.com/sealgate/sealgate/internal/surface"
)

// Failure is the body of an error for a client that is not loading a page.
type Failure struct {
	Error     string `json:"error"`
	Message   string `json:"message"`
	User      string `json:"user,omitempty"`
	SignInURL string `json:"signInURL,omitempty"`
}

// Send answers with the failure as JSON.
func (f Failure) Send(w http.ResponseWriter, status int) {
	pages.SetSecurityHeaders(w.Header())
	w.Header().Set("Content-Type", "application/json")
	w.WriteHeader(status)
	// A failed write means that the client has gone.
	_ = json.NewEncoder(w).Encode(f)
}

// SignInRequired tells a script, which cannot follow a redirect to the portal,
// where to send its user.
func SignInRequired(w http.ResponseWriter, signInURL string) {
	w.Header().Set("Location", signInURL)
	Failure{Error: "sign-in-required", Message: "Open signInURL in a browser.", SignInURL: signInURL}.Send(w, http.StatusUnauthorized)
}

// CredentialRequired answers a device, whatever it accepts. WWW-Authenticate is the check's to set.
func CredentialRequired(w http.ResponseWriter, why reason.Reason) {
	Failure{Error: string(why), Message: why.Explanation()}.Send(w, http.StatusUnauthorized)
}

// Denial is a refusal that signing in again would not cure. Any field may be zero.
type Denial struct {
	Realm   *snapshot.Realm
	Host    string
	Reason  reason.Reason
	Session *session.Session
}

// Failure is the denial for a script.
func (d Denial) Failure() Failure {
	page := d.Page()
	return Failure{Error: cmp.Or(page.Reason, "denied"), Message: page.Explanation, User: page.User}
}

// Page is the denial for a person.
func (d Denial) Page() pages.Denied {
	page := pages.Denied{Host: d.Host, Explanation: d.Reason.Explanation(), Reason: string(d.Reason), SignOutPath: surface.LogoutPath}
	if d.Realm != nil {
		page.PortalURL = d.Realm.PortalURL.String()
	}
	if d.Session != nil {
		page.User, page.Email = d.Session.Name, d.Session.Email
	}
	return page
}
