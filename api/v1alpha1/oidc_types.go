package v1alpha1

// OIDCSource is an OpenID Connect provider. Register PORTAL/sources/NAME/callback
// there as the redirect URI, and PORTAL/sources/NAME/logout for back-channel logout.
type OIDCSource struct {
	// Issuer is the provider's name for itself, exactly as its discovery document has it,
	// down to capitals and a last slash. It must be https, or on loopback.
	// +kubebuilder:validation:MaxLength=512
	// +kubebuilder:validation:XValidation:rule=`self.matches(r'^(https://[^/@?# ]+|http://(localhost|127\.0\.0\.1|\[::1\])(:[0-9]+)?)(/[^?# ]*)?$')`,message="must be an https URL with no credentials or query, or an http one on localhost"
	Issuer string `json:"issuer"`

	// ClientID is the provider's name for Sealgate.
	// +kubebuilder:validation:MinLength=1
	// +kubebuilder:validation:MaxLength=256
	ClientID string `json:"clientID"`

	// ClientSecretRef is the client's secret.
	ClientSecretRef SecretKeyRef `json:"clientSecretRef"`

	// CASecretRef holds PEM certificates to trust instead of the system's.
	// +optional
	CASecretRef *SecretKeyRef `json:"caSecretRef,omitempty"`

	// Scopes are asked for beside "openid". Unset means "profile" and "email", and also
	// "groups" and offline_access if the provider lists them as supported.
	// +optional
	// +kubebuilder:validation:MaxItems=16
	// +kubebuilder:validation:items:MaxLength=256
	// +kubebuilder:validation:items:Pattern=`^[!#-\[\]-~]+$`
	// +listType=atomic
	Scopes []string `json:"scopes,omitempty"`

	// AuthParameters are added to the authorization request, such as "access_type: offline".
	// Those that Sealgate sets itself are refused.
	// +optional
	// +kubebuilder:validation:MaxProperties=8
	AuthParameters map[string]string `json:"authParameters,omitempty"`

	// Claims says where the provider puts each fact about a user.
	// +optional
	Claims OIDCClaims `json:"claims,omitzero"`

	// AssumeEmailVerified accepts an address about which the provider does not
	// say whether it is verified. Set it only if users cannot choose their address.
	// +optional
	AssumeEmailVerified bool `json:"assumeEmailVerified,omitempty"`

	// RequiredClaims must all be met. Unset admits whomever the provider signs in.
	// +optional
	// +kubebuilder:validation:MaxItems=8
	// +listType=atomic
	RequiredClaims []RequiredClaim `json:"requiredClaims,omitempty"`

	// SkipReauthentication is for a provider that cannot be made to authenticate a
	// user again, such as Google. Where Sealgate wants a fresh sign-in, a session
	// that is still open at the provider is then enough.
	// +optional
	SkipReauthentication bool `json:"skipReauthentication,omitempty"`

	// SignOutAtProvider makes signing out of Sealgate end the user's session at
	// the provider too. Register PORTAL/sign-out there as a post-logout redirect URI.
	// +optional
	SignOutAtProvider bool `json:"signOutAtProvider,omitempty"`
}

// ClaimPath is a claim's name, or names joined by dots for a nested claim, such
// as realm_access.roles. A name may itself hold dots.
// +kubebuilder:validation:MinLength=1
// +kubebuilder:validation:MaxLength=256
type ClaimPath string

// OIDCClaims says where a provider puts each fact about a user. What the ID
// token lacks is looked for at the userinfo endpoint.
type OIDCClaims struct {
	// Username is the name that rules and apps see. Choose a claim that users cannot edit.
	// Unset means preferred_username, or else the verified email, or else "sub".
	// +optional
	Username ClaimPath `json:"username,omitempty"`

	// Groups is a list of names, or one name. Unset means "groups".
	// +optional
	Groups ClaimPath `json:"groups,omitempty"`

	// Email is the user's address. Unset means "email".
	// +optional
	Email ClaimPath `json:"email,omitempty"`

	// EmailVerified must be true for the address to be used. Unset means email_verified.
	// +optional
	EmailVerified ClaimPath `json:"emailVerified,omitempty"`
}

// RequiredClaim is met if the claim is one of the values, or is a list that holds one.
type RequiredClaim struct {
	// Claim is the claim to look at.
	Claim ClaimPath `json:"claim"`

	// Values are compared exactly. Write a boolean as "true" or "false", in quotes.
	// +kubebuilder:validation:MinItems=1
	// +kubebuilder:validation:MaxItems=16
	// +kubebuilder:validation:items:MinLength=1
	// +kubebuilder:validation:items:MaxLength=256
	// +listType=atomic
	Values []string `json:"values"`
}
