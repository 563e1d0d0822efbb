package v1alpha1

import metav1 "k8s.io/apimachinery/pkg/apis/meta/v1"

// ConditionReady is true when a resource is in force exactly as it is written.
const ConditionReady = "Ready"

// Reason is why a condition holds or fails, or why a target is or is not protected.
type Reason string

// The reasons of the Ready condition.
const (
	ReasonCompiled             Reason = "Compiled"
	ReasonInvalidSpec          Reason = "InvalidSpec"
	ReasonWrongNamespace       Reason = "WrongNamespace"
	ReasonWriteFailed          Reason = "WriteFailed"
	ReasonKeyStoreNotFound     Reason = "KeyStoreNotFound"
	ReasonDevicePolicyNotFound Reason = "DevicePolicyNotFound"
	ReasonDeviceTypeNotFound   Reason = "DeviceTypeNotFound"
	ReasonNotifierNotSet       Reason = "NotifierNotSet"
	ReasonRecognitionNotSet    Reason = "RecognitionNotSet"
	ReasonUnreachableRule      Reason = "UnreachableRule"
	ReasonRealmKeyUnusable     Reason = "RealmKeyUnusable"
	ReasonSecretNotFound       Reason = "SecretNotFound"
	ReasonInvalidSecret        Reason = "InvalidSecret"
	ReasonNameCollision        Reason = "NameCollision"
	ReasonDomainConflict       Reason = "DomainConflict"
	ReasonRealmNotFound        Reason = "RealmNotFound"
	ReasonHostNotTrusted       Reason = "HostNotTrusted"
	ReasonHostReserved         Reason = "HostReserved"
	ReasonHostConflict         Reason = "HostConflict"
)

// ConditionSourcesAvailable is a Realm's, if it has LDAP, OIDC or GitHub sources.
// It is true when the operator's last try of each found no fault. Ready does not depend on it.
const ConditionSourcesAvailable = "SourcesAvailable"

// The reasons of the SourcesAvailable condition.
const (
	ReasonProbing         Reason = "Probing"
	ReasonSourcesAnswered Reason = "SourcesAnswered"
	ReasonSourceFailed    Reason = "SourceFailed"
)

// Status is the part of the status that every kind shares.
type Status struct {
	// ObservedGeneration is the generation of the spec that the conditions describe.
	// +optional
	ObservedGeneration int64 `json:"observedGeneration,omitempty"`

	// Conditions holds "Ready", which is true when the resource is in force exactly as
	// written. When it is false, its message names the field and the fix. A Realm with LDAP,
	// OIDC or GitHub sources also has "SourcesAvailable", which is true when the operator's
	// last try of each found no fault.
	// +optional
	// +listType=map
	// +listMapKey=type
	Conditions []metav1.Condition `json:"conditions,omitempty"`
}
