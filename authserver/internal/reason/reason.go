// Package reason lists why a request is allowed or denied.
package reason

import (
	"maps"
	"slices"
)

// Reason is a stable name for headers, logs and metrics.
type Reason string

// Reasons to allow.
const (
	Allowed   Reason = "allowed"
	Public    Reason = "public"
	Preflight Reason = "preflight"
	Observed  Reason = "observed"
)

// Reasons that a trip through the portal can cure.
const (
	NoCookie      Reason = "no-cookie"
	InvalidCookie Reason = "invalid-cookie"
	UnknownKey    Reason = "unknown-key"
	Idle          Reason = "idle"
	Expired       Reason = "expired"
	Revoked       Reason = "revoked"
	GroupsChanged Reason = "groups-changed"

	NeedsPrivateComputer Reason = "needs-private-computer"
	NeedsKnownDevice     Reason = "needs-known-device"
	NeedsSecondFactor    Reason = "needs-second-factor"
	NeedsPassword        Reason = "needs-password"
)

// Reasons that the right credential can cure.
const (
	NoCredential        Reason = "no-credential"
	MalformedCredential Reason = "malformed-credential"
	InvalidCredential   Reason = "invalid-credential"
	ExpiredCredential   Reason = "expired-credential"
	WithdrawnCredential Reason = "withdrawn-credential"
	ReplayedSignature   Reason = "replayed-signature"
)

// Reasons to refuse a device.
const (
	UnknownDeviceType    Reason = "unknown-device-type"
	DeviceTypeNotAllowed Reason = "device-type-not-allowed"
	AddressNotAllowed    Reason = "address-not-allowed"
	UnknownDevicePolicy  Reason = "unknown-device-policy"
)

// Reasons to refuse.
const (
	NotAllowed       Reason = "not-allowed"
	DeniedByRule     Reason = "denied-by-rule"
	NoMatchingRule   Reason = "no-matching-rule"
	ConditionFailed  Reason = "condition-failed"
	MalformedRequest Reason = "malformed-request"
	AmbiguousRequest Reason = "ambiguous-request"
	ForgedHeader     Reason = "forged-header"
	UnknownPolicy    Reason = "unknown-policy"
	UnknownHost      Reason = "unknown-host"
	InvalidPolicy    Reason = "invalid-policy"
	NotReady         Reason = "not-ready"
	InternalError    Reason = "internal-error"
)

// Outcome is what becomes of a request.
type Outcome string

// The outcomes.
const (
	Allow  Outcome = "allow"
	SignIn Outcome = "sign-in"
	// Challenge is a 401 with WWW-Authenticate, and never a redirect.
	Challenge Outcome = "challenge"
	Deny      Outcome = "deny"
)

var meanings = map[Reason]struct {
	outcome     Outcome
	explanation string
}{
	Allowed:              {Allow, "A rule admits this account."},
	Public:               {Allow, "This page is public."},
	Preflight:            {Allow, "CORS preflights are allowed."},
	Observed:             {Allow, "The AuthPolicy only observes, so the request passes."},
	NoCookie:             {SignIn, "You are not signed in."},
	InvalidCookie:        {SignIn, "The cookie is damaged, or belongs to another site."},
	UnknownKey:           {SignIn, "The cookie's key is no longer valid."},
	Idle:                 {SignIn, "You have been away for too long."},
	Expired:              {SignIn, "The sign-in has reached its time limit."},
	Revoked:              {SignIn, "The sign-in has ended, or the account has changed."},
	GroupsChanged:        {SignIn, "The rules now name other groups than the cookie was made for."},
	NeedsPrivateComputer: {SignIn, "This page opens only on a private computer."},
	NeedsKnownDevice:     {SignIn, "This page opens only on a device that you have asked to be remembered."},
	NeedsSecondFactor:    {SignIn, "This page needs a recent second factor."},
	NeedsPassword:        {SignIn, "This app needs your password, and the cookie does not hold it."},
	NoCredential:         {Challenge, "This type of device must present a credential."},
	MalformedCredential:  {Challenge, "The certificate, signature or token could not be read."},
	InvalidCredential:    {Challenge, "The certificate, signature or token is not valid here."},
	ExpiredCredential:    {Challenge, "The certificate, signature or token has expired, or is not valid yet."},
	WithdrawnCredential:  {Challenge, "The certificate or token has been withdrawn."},
	ReplayedSignature:    {Challenge, "The signature has been used before. Sign each request, with a nonce."},
	UnknownDeviceType:    {Deny, "The request names a type of device that is not known here."},
	DeviceTypeNotAllowed: {Deny, "This type of device may not make this request."},
	AddressNotAllowed:    {Deny, "This type of device may not connect from this address."},
	UnknownDevicePolicy:  {Deny, "The AuthPolicy or the Realm names a DevicePolicy that does not exist. Their status says which."},
	NotAllowed:           {Deny, "This account is not among those that may open this page. Ask the app's owner for access, or sign in with another account."},
	DeniedByRule:         {Deny, "This page is closed to everyone."},
	NoMatchingRule:       {Deny, "No rule lets anyone make this request."},
	ConditionFailed:      {Deny, "A rule's condition could not be evaluated for this request. Sealgate's log says why."},
	MalformedRequest:     {Deny, "The request's address, method or headers could not be read."},
	AmbiguousRequest:     {Deny, "The request could be read in more than one way."},
	ForgedHeader:         {Deny, "The request has a header that imitates or removes one that only Sealgate may set."},
	UnknownPolicy:        {Deny, "The proxy names an AuthPolicy that does not exist. The app's owner can fix this."},
	UnknownHost:          {Deny, "The AuthPolicy does not hold this host. The app's owner can see why in its status."},
	InvalidPolicy:        {Deny, "The AuthPolicy is not valid. The app's owner can see why in its status."},
	NotReady:             {Deny, "Sealgate is starting, or has no Realm yet."},
	InternalError:        {Deny, "Sealgate met a fault of its own. Its log has the details."},
}

// All lists every reason.
func All() []Reason { return slices.Sorted(maps.Keys(meanings)) }

// Known reports whether r is one of this package's constants.
func (r Reason) Known() bool { return meanings[r].outcome != "" }

// Outcome is Deny for a reason that is not Known.
func (r Reason) Outcome() Outcome {
	// Nearly every check asks this several times.
	if r == Allowed {
		return Allow
	}
	if meaning, ok := meanings[r]; ok {
		return meaning.outcome
	}
	return Deny
}

// Explanation is a sentence or two for the user.
func (r Reason) Explanation() string {
	if meaning, ok := meanings[r]; ok {
		return meaning.explanation
	}
	return "The proxy refused this request."
}
