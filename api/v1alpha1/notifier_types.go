package v1alpha1

// Notifiers carry codes and warnings to users.
type Notifiers struct {
	// SMTP sends mail.
	// +optional
	SMTP *SMTPNotifier `json:"smtp,omitempty"`

	// SMS sends text messages through a webhook.
	// +optional
	SMS *SMSNotifier `json:"sms,omitempty"`
}

// SMTPSecurity is how the connection to a mail server is protected.
// +kubebuilder:validation:Enum=StartTLS;Implicit;None
type SMTPSecurity string

// The kinds of protection.
const (
	SMTPStartTLS SMTPSecurity = "StartTLS"
	SMTPImplicit SMTPSecurity = "Implicit"
	SMTPNone     SMTPSecurity = "None"
)

// SMTPNotifier is a mail server.
//
// +kubebuilder:validation:XValidation:rule="has(self.username) == has(self.passwordSecretRef)",message="set both username and passwordSecretRef, or neither"
// +kubebuilder:validation:XValidation:rule="!has(self.tls) || self.tls != 'None' || !(has(self.username) || has(self.caSecretRef))",message="a password and a CA need TLS: set tls to StartTLS or Implicit"
type SMTPNotifier struct {
	// Address is a host and a port, such as mail.example.com:587.
	// +kubebuilder:validation:MaxLength=260
	// +kubebuilder:validation:XValidation:rule="self.matches('^[^/@ ]+:[0-9]{1,5}$')",message="must be a host and a port, such as mail.example.com:587"
	Address string `json:"address"`

	// From is the sender: an address, or "Name <address>".
	// +kubebuilder:validation:MinLength=3
	// +kubebuilder:validation:MaxLength=320
	From string `json:"from"`

	// TLS is StartTLS, which is then required and never skipped; Implicit, as on
	// port 465; or None, under which codes cross the network in the clear.
	// +optional
	// +kubebuilder:default=StartTLS
	TLS SMTPSecurity `json:"tls,omitempty"`

	// Username authenticates to the server. Unset means no authentication.
	// +optional
	// +kubebuilder:validation:MinLength=1
	// +kubebuilder:validation:MaxLength=320
	Username string `json:"username,omitempty"`

	// PasswordSecretRef is the password that goes with "username".
	// +optional
	PasswordSecretRef *SecretKeyRef `json:"passwordSecretRef,omitempty"`

	// CASecretRef holds PEM certificates to trust instead of the system's.
	// +optional
	CASecretRef *SecretKeyRef `json:"caSecretRef,omitempty"`
}

// SMSNotifier is a webhook that sends text messages. Each request is signed as
// the Standard Webhooks specification says.
type SMSNotifier struct {
	// URL receives a POST for each message. It must be https, or on loopback.
	// +kubebuilder:validation:MaxLength=1024
	// +kubebuilder:validation:XValidation:rule=`self.matches(r'^(https://[^/@?# ]+|http://(localhost|127\.0\.0\.1|\[::1\])(:[0-9]+)?)(/[^# ]*)?$')`,message="must be an https URL with no credentials, or an http one on localhost"
	URL string `json:"url"`

	// SigningSecretRef is the key that signs each request, of at least 16 bytes.
	SigningSecretRef SecretKeyRef `json:"signingSecretRef"`

	// CASecretRef holds PEM certificates to trust instead of the system's.
	// +optional
	CASecretRef *SecretKeyRef `json:"caSecretRef,omitempty"`
}
