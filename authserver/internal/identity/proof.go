package identity

import "time"

// Proof is what a sign-in has shown besides its first factor.
type Proof struct {
	// KnownDevice is zero unless the user trusts the device.
	KnownDevice DeviceID
	// SecondFactorAt is zero if none was passed.
	SecondFactorAt time.Time
}
