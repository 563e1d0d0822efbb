package module

// session passes a request whose cookie the check has opened.
type session struct{}

func (session) verify(r *Request) (string, *Refusal) {
	if !r.SignedIn {
		return "", &Refusal{Fault: SignedOut}
	}
	return "", nil
}

func (session) scheme() string { return "" }
