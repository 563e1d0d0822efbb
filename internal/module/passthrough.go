package module

// passThrough is for a service that has its own sign-in.
type passThrough struct{}

func (passThrough) verify(*Request) (string, *Refusal) { return "", nil }

func (passThrough) scheme() string { return "" }
