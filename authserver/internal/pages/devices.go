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

// Account shows and changes an account. Its forms post to paths below Path.
type Account struct {
	Path                            string
	User, Email                     string
	Facts                           []Fact
	Devices, SignIns                []Item
	TracksDevices                   bool
	Factors                         []Factor
	Challenges                      []Option
	PasskeyOptions                  string
	OfferAutomatic                  bool
	Automatic                       bool
	OfferRememberName, RememberName bool
	AutomaticHint                   string
	// ConfirmURL is set if the user must sign in again before changing factors.
	ConfirmURL    string
	Error, Notice string
	SignOutPath   string
}

// Fact is a labelled value.
type Fact struct{ Label, Value string }

// Item is a device or a sign-in.
type Item struct {
	ID, Name, Detail string
	Badges           []string
	// Current marks the browser that is looking at the page.
	Current bool
}

// Factor is one that the user has, or could set up.
type Factor struct {
	Name, Detail string
	// Kind and ID say what to remove. An empty Kind means that there is nothing to.
	Kind, ID string
	SetUp    *Link
}

// SetUpTOTP shows a new secret, and asks for a code made from it.
type SetUpTOTP struct {
	// QR is an SVG path on a grid of QRSize, quiet zone included.
	QR            string
	QRSize        int
	Secret, State string
	Error, Back   string
}

// RecoveryCodes shows them, once.
type RecoveryCodes struct {
	Codes []string
	Back  string
}

// SetUpQuestions asks the user to choose and answer questions.
type SetUpQuestions struct {
	// Rows holds the choices for each question.
	Rows        [][]Option
	Error, Back string
}

func (Challenge) file() string      { return "challenge.html" }
func (OneTimeLink) file() string    { return "one-time-link.html" }
func (Remember) file() string       { return "remember.html" }
func (Account) file() string        { return "account.html" }
func (SetUpTOTP) file() string      { return "set-up-totp.html" }
func (RecoveryCodes) file() string  { return "recovery-codes.html" }
func (SetUpQuestions) file() string { return "set-up-questions.html" }
