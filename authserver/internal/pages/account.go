package pages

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

func (Account) file() string        { return "account.html" }
func (SetUpTOTP) file() string      { return "set-up-totp.html" }
func (RecoveryCodes) file() string  { return "recovery-codes.html" }
func (SetUpQuestions) file() string { return "set-up-questions.html" }
