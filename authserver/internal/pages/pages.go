// Package pages renders everything that Sealgate shows to a person, and serves
// the files that those pages load. It decides nothing: the portal fills in a
// Page, and every field of one is treated as untrusted text.
//
// To add a page, declare its type here, write templates/NAME.html with a "title"
// and a "main" template, and give it a sample in gallery. layout.html holds the
// frame and the shared parts.
package pages

// Page is one of this package's page types, passed by value.
type Page interface {
	// file names the page's template.
	file() string
}

// SignIn is the password form. It posts to the URL that showed it.
type SignIn struct {
	Username string
	// Private and Light preselect the answers to the form's two questions.
	Private, Light bool
	// Destination is the name or host of the app that asked. It may be empty.
	Destination   string
	Error, Notice string
	// Action, if set, is posted to instead.
	Action string
	// Sources get a button each. NoPassword leaves only those.
	Sources    []Option
	NoPassword bool
	// The boxes for a private computer appear only if they are offered.
	OfferAutomatic, Automatic       bool
	OfferRememberName, RememberName bool
	// PasskeyOptions is the path that invites a passkey. Empty means that none can be used.
	PasskeyOptions string
	Watch          Watch
}

// Home says who is signed in and lists the apps that they may open.
type Home struct {
	User, Email    string
	Groups         []string
	Private, Light bool
	Apps           []App
	AccountPath    string
	// SignOutPath receives the sign-out form's POST.
	SignOutPath string
}

// App is an entry on the Home page. An empty Name means the Host.
type App struct{ Name, Description, URL, Host string }

// SignOut asks for confirmation. It posts to the URL that showed it.
type SignOut struct{ User string }

// SignedOut confirms that the sign-in has ended.
type SignedOut struct{ SignInURL string }

// Denied says that a request was refused, and why.
type Denied struct {
	// User is empty when nobody is signed in.
	User, Email, Host string
	// Explanation is for the user; Reason is the code to quote to an administrator.
	Explanation, Reason string
	// SignOutPath receives the sign-out form's POST.
	SignOutPath string
	PortalURL   string
}

// Problem explains a failure, and may offer a way on.
type Problem struct {
	Title, Message string
	Action         *Link
}

// Continue moves on to URL by itself. Unlike a redirect it starts a new
// navigation, so it does not count towards the browser's limit on redirects.
type Continue struct {
	// URL is an http or https URL, or an absolute path. It is kept byte for byte.
	URL string
}

// Link is a labelled URL.
type Link struct{ Label, URL string }

// Option is a value to post, and its label.
type Option struct {
	Value, Label string
	// Hint is shown only for a device.
	Hint    string
	Checked bool
}

// Watch makes a page go on to URL once another tab has signed in, which it learns
// when Path answers with something other than Mark. An empty Path means never.
type Watch struct{ Path, Mark, URL string }

func (SignIn) file() string    { return "sign-in.html" }
func (Home) file() string      { return "home.html" }
func (SignOut) file() string   { return "sign-out.html" }
func (SignedOut) file() string { return "signed-out.html" }
func (Denied) file() string    { return "denied.html" }
func (Problem) file() string   { return "problem.html" }
func (Continue) file() string  { return "continue.html" }
