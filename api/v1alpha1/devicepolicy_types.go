package v1alpha1

import metav1 "k8s.io/apimachinery/pkg/apis/meta/v1"

// DevicePolicy says how browsers are recognised, whether they may sign in
// automatically, and what other types of device must prove. The Realm names the
// one in force, and an AuthPolicy may take its device types from another. It
// belongs in Sealgate's namespace.
//
// +kubebuilder:object:root=true
// +kubebuilder:subresource:status
// +kubebuilder:resource:categories=sealgate,shortName=sgdevices
// +kubebuilder:validation:XValidation:rule="self.metadata.name.size() <= 160",message="metadata.name must be at most 160 characters"
// +kubebuilder:printcolumn:name="Mode",type=string,JSONPath=`.spec.recognition.mode`
// +kubebuilder:printcolumn:name="Auto-Sign-In",type=boolean,JSONPath=`.spec.autoSignIn.allowed`
// +kubebuilder:printcolumn:name="Ready",type=string,JSONPath=`.status.conditions[?(@.type=="Ready")].status`
// +kubebuilder:printcolumn:name="Reason",type=string,JSONPath=`.status.conditions[?(@.type=="Ready")].reason`
// +kubebuilder:printcolumn:name="Age",type=date,JSONPath=`.metadata.creationTimestamp`
type DevicePolicy struct {
	metav1.TypeMeta   `json:",inline"`
	metav1.ObjectMeta `json:"metadata,omitempty"`

	// Spec is what devices must prove.
	Spec DevicePolicySpec `json:"spec"`
	// Status is what the operator last made of the spec.
	// +optional
	Status Status `json:"status,omitzero"`
}

// DevicePolicySpec is what devices must prove.
//
// +kubebuilder:validation:XValidation:rule="!has(self.autoSignIn) || !has(self.autoSignIn.allowed) || !self.autoSignIn.allowed || has(self.recognition)",message="the device cookie is the credential for automatic sign-in: add recognition, such as {mode: Observe}"
type DevicePolicySpec struct {
	// Recognition gives browsers a device cookie. Unset means that they are not tracked.
	// +optional
	Recognition *Recognition `json:"recognition,omitempty"`

	// AutoSignIn lets users skip the form on their own devices.
	// +optional
	// +kubebuilder:default={}
	AutoSignIn AutoSignIn `json:"autoSignIn,omitzero"`

	// DeviceTypes lets clients other than browsers in. Unset means that every client is a browser.
	// +optional
	DeviceTypes *DeviceTypes `json:"deviceTypes,omitempty"`
}

// RecognitionMode says what becomes of a browser that is not recognised.
// +kubebuilder:validation:Enum=Enforce;Observe
type RecognitionMode string

// The recognition modes.
const (
	RecognitionEnforce RecognitionMode = "Enforce"
	RecognitionObserve RecognitionMode = "Observe"
)

// CloneResponse is what a copied device cookie sets off.
// +kubebuilder:validation:Enum=LockAccount;RevokeDevice
type CloneResponse string

// The responses to a copied cookie.
const (
	CloneLockAccount  CloneResponse = "LockAccount"
	CloneRevokeDevice CloneResponse = "RevokeDevice"
)

// Challenge is a way to prove more than the password.
// +kubebuilder:validation:Enum=Passkey;TOTP;EmailCode;EmailLink;SMSCode;SecurityQuestions
type Challenge string

// The challenges.
const (
	ChallengePasskey           Challenge = "Passkey"
	ChallengeTOTP              Challenge = "TOTP"
	ChallengeEmailCode         Challenge = "EmailCode"
	ChallengeEmailLink         Challenge = "EmailLink"
	ChallengeSMSCode           Challenge = "SMSCode"
	ChallengeSecurityQuestions Challenge = "SecurityQuestions"
)

// Recognition says how a user's browsers are told from others.
type Recognition struct {
	// Mode is Enforce to challenge a browser that the user has not trusted, or
	// Observe to let it in and record it. A device that was only observed is not
	// trusted under Enforce.
	// +optional
	// +kubebuilder:default=Enforce
	Mode RecognitionMode `json:"mode,omitempty"`

	// EnrollFirstSilently trusts a private computer with no challenge at a user's
	// first sign-in ever. The first sign-in of any kind uses it up.
	// +optional
	EnrollFirstSilently bool `json:"enrollFirstSilently,omitempty"`

	// MaxDevices is how many devices a user may trust. At the limit they replace
	// one, or go on unremembered. Lowering it removes none.
	// +optional
	// +kubebuilder:default=5
	// +kubebuilder:validation:Minimum=1
	// +kubebuilder:validation:Maximum=100
	MaxDevices int32 `json:"maxDevices,omitempty"`

	// OnClone is what follows under Enforce when a device cookie was copied. The
	// device is always dropped, its sign-ins end and its users are told.
	// LockAccount also ends all of the account's sign-ins, until an admin unlocks it.
	// +optional
	// +kubebuilder:default=LockAccount
	OnClone CloneResponse `json:"onClone,omitempty"`

	// GracePeriod is how long after a login key is replaced a request that still
	// carries it is taken for a slow tab, and not for a copy.
	// +optional
	// +kubebuilder:default="5s"
	// +kubebuilder:validation:Type=string
	// +kubebuilder:validation:MaxLength=32
	// +kubebuilder:validation:XValidation:rule="self.matches('^([0-9]{1,6}([.][0-9]+)?(ms|s|m|h))+$') && duration(self) >= duration('1s') && duration(self) <= duration('1m')",message="must be a duration from 1s to 1m, such as 5s"
	GracePeriod metav1.Duration `json:"gracePeriod,omitzero"`

	// Challenges are the challenges that users may pass, the preferred one first. Unset
	// means Passkey and TOTP, and then EmailCode, EmailLink and SMSCode as far as the Realm
	// has notifiers for them. A code from an admin is always accepted.
	// +optional
	// +kubebuilder:validation:MinItems=1
	// +kubebuilder:validation:MaxItems=6
	// +listType=set
	Challenges []Challenge `json:"challenges,omitempty"`

	// MaxFailedChallenges is how many challenges an account may fail within a day. It then
	// gets no new device for the rest of that day, and the user is told.
	// +optional
	// +kubebuilder:default=10
	// +kubebuilder:validation:Minimum=1
	// +kubebuilder:validation:Maximum=100
	MaxFailedChallenges int32 `json:"maxFailedChallenges,omitempty"`
}

// AutoSignIn is the admin's switch for automatic sign-in.
type AutoSignIn struct {
	// Allowed switches automatic sign-in on. It needs "recognition". Turning it off takes
	// effect at once.
	// +optional
	Allowed bool `json:"allowed,omitempty"`

	// MaxAge is how long after a manual sign-in on a device it may sign in automatically.
	// +optional
	// +kubebuilder:default="720h"
	// +kubebuilder:validation:Type=string
	// +kubebuilder:validation:MaxLength=32
	// +kubebuilder:validation:XValidation:rule="self.matches('^([0-9]{1,6}([.][0-9]+)?(ms|s|m|h))+$') && duration(self) >= duration('1s') && duration(self) <= duration('8760h')",message="must be a duration from 1s to 8760h, such as 720h; write days as hours"
	MaxAge metav1.Duration `json:"maxAge,omitzero"`
}

// DevicePolicyList is a list of DevicePolicies.
//
// +kubebuilder:object:root=true
type DevicePolicyList struct {
	metav1.TypeMeta `json:",inline"`
	metav1.ListMeta `json:"metadata,omitempty"`
	Items           []DevicePolicy `json:"items"`
}
