package v1alpha1

import metav1 "k8s.io/apimachinery/pkg/apis/meta/v1"

// EmergencyRotationAnnotation goes on a KeyStore. It withdraws all of the keys at once,
// each time it is set to a new value that is not empty.
const EmergencyRotationAnnotation = "sealgate.io/emergency-rotation"

// KeyStore is a set of rotating keys that seal cookies. It also sets the idle limit:
// with 4 keys, a user who makes no request is signed out after 3 to 4 intervals. It
// belongs in Sealgate's namespace.
//
// +kubebuilder:object:root=true
// +kubebuilder:subresource:status
// +kubebuilder:resource:categories=sealgate,shortName=sgkeys
// +kubebuilder:validation:XValidation:rule="self.metadata.name.size() <= 160",message="metadata.name must be at most 160 characters"
// +kubebuilder:printcolumn:name="Interval",type=string,JSONPath=`.spec.rotationInterval`
// +kubebuilder:printcolumn:name="Keys",type=integer,JSONPath=`.spec.keys`
// +kubebuilder:printcolumn:name="Rotated",type=date,JSONPath=`.status.lastRotationTime`
// +kubebuilder:printcolumn:name="Ready",type=string,JSONPath=`.status.conditions[?(@.type=="Ready")].status`
// +kubebuilder:printcolumn:name="Reason",type=string,JSONPath=`.status.conditions[?(@.type=="Ready")].reason`
// +kubebuilder:printcolumn:name="Published-Until",type=string,JSONPath=`.status.publishedUntil`,priority=1
// +kubebuilder:printcolumn:name="Age",type=date,JSONPath=`.metadata.creationTimestamp`
type KeyStore struct {
	metav1.TypeMeta   `json:",inline"`
	metav1.ObjectMeta `json:"metadata,omitempty"`

	// Spec is the rotation schedule.
	Spec KeyStoreSpec `json:"spec"`
	// Status is what the operator last made of the spec.
	// +optional
	Status KeyStoreStatus `json:"status,omitzero"`
}

// KeyStoreSpec is a rotation schedule. An edit applies to keys that have not
// started yet; a key in use stays valid for as long as it was going to.
type KeyStoreSpec struct {
	// RotationInterval is how often a new key takes over.
	// +kubebuilder:validation:Type=string
	// +kubebuilder:validation:MaxLength=32
	// +kubebuilder:validation:XValidation:rule="self.matches('^([0-9]{1,6}([.][0-9]+)?(ms|s|m|h))+$') && duration(self) >= duration('1s') && duration(self) <= duration('720h')",message="must be a duration from 1s to 720h, such as 5m or 1h; write days as hours"
	RotationInterval metav1.Duration `json:"rotationInterval"`

	// Keys is how many keys are valid at a time, the newest included.
	// +kubebuilder:validation:Minimum=2
	// +kubebuilder:validation:Maximum=100
	Keys int32 `json:"keys"`
}

// KeyStoreStatus describes the published schedule. It holds no key material.
type KeyStoreStatus struct {
	Status `json:",inline"`

	// CurrentKeyID names the key that seals cookies now.
	// +optional
	CurrentKeyID string `json:"currentKeyID,omitempty"`

	// LastRotationTime is when the current key took over.
	// +optional
	LastRotationTime *metav1.Time `json:"lastRotationTime,omitempty"`

	// PublishedUntil is the time up to which the servers can go on rotating without the
	// operator.
	// +optional
	PublishedUntil *metav1.Time `json:"publishedUntil,omitempty"`

	// LastEmergencyRotation is the last value of the sealgate.io/emergency-rotation
	// annotation that was acted on.
	// +optional
	LastEmergencyRotation string `json:"lastEmergencyRotation,omitempty"`
}

// KeyStoreList is a list of KeyStores.
//
// +kubebuilder:object:root=true
type KeyStoreList struct {
	metav1.TypeMeta `json:",inline"`
	metav1.ListMeta `json:"metadata,omitempty"`
	Items           []KeyStore `json:"items"`
}
