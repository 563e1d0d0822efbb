package pages

// Challenge asks for more than the password. Its forms post to the URL that showed it.
type Challenge struct {
	User, Lead string
	// CodeHint says which codes the field takes.
	CodeHint string
	// CodeFirst puts the field first, since a code is what the user most likely has.
	CodeFirst bool
	// PasskeyOptions is the path that invites a passkey. Empty means that none can be used.
	PasskeyOptions string
	Sends          []Option
	Questions      []string
	Error, Notice  string
	Watch          Watch
}

// OneTimeLink is where a mailed link leads. Only its button uses the link up.
type OneTimeLink struct{ Action, Code string }

// Remember offers to trust the device. It posts to the URL that showed it.
type Remember struct {
	// Required leaves out the choice not to.
	Required bool
	// Replaceable is the user's devices, if one must go.
	Replaceable []Option
	// Today and LastDay bound the date, and MaxSignIns the count.
	Today, LastDay string
	MaxSignIns     int
	// Choice, Until and SignIns are what the user last sent, if anything.
	Choice, Until, SignIns    string
	OfferAutomatic, Automatic bool
	Error                     string
}

func (Challenge) file() string   { return "challenge.html" }
func (OneTimeLink) file() string { return "one-time-link.html" }
func (Remember) file() string    { return "remember.html" }
