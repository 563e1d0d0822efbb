package v1alpha1

// IdentitySource is a place where accounts live.
//
// +kubebuilder:validation:XValidation:rule="[has(self.users), has(self.htpasswd), has(self.ldap), has(self.oidc), has(self.github)].exists_one(set, set)",message="say where the accounts are with exactly one of users, htpasswd, ldap, oidc and github, such as users: {secretRef: {name: users, key: users.yaml}}"
type IdentitySource struct {
	// Name identifies the source. Renaming it ends its sign-ins.
	// +kubebuilder:validation:MaxLength=63
	// +kubebuilder:validation:XValidation:rule="self.matches('^[a-z0-9]([-a-z0-9]*[a-z0-9])?$')",message="must be lower-case letters, digits and hyphens, such as local"
	Name string `json:"name"`

	// DisplayName is what users see, as on the source's button. Empty means the source's
	// name.
	// +optional
	// +kubebuilder:validation:MaxLength=64
	DisplayName string `json:"displayName,omitempty"`

	// Prefix is put before this source's user and group names, as rules and
	// apps see them. Users do not type it. If two sources give the same user
	// name, only the first source's user can sign in and the Realm is not Ready.
	// +optional
	// +kubebuilder:validation:MaxLength=32
	// +kubebuilder:validation:XValidation:rule="self.matches('^[-A-Za-z0-9_.:/]*$')",message="may hold letters, digits and - _ . : /, such as corp:"
	Prefix string `json:"prefix,omitempty"`

	// Users is a list of accounts in a Secret.
	// +optional
	Users *UsersSource `json:"users,omitempty"`

	// Htpasswd is an htpasswd file in a Secret, as used for ingress basic auth.
	// +optional
	Htpasswd *HtpasswdSource `json:"htpasswd,omitempty"`

	// LDAP is an LDAP directory or Active Directory.
	// +optional
	LDAP *LDAPSource `json:"ldap,omitempty"`

	// OIDC is an OpenID Connect provider.
	// +optional
	OIDC *OIDCSource `json:"oidc,omitempty"`

	// GitHub is GitHub or GitHub Enterprise.
	// +optional
	GitHub *GitHubSource `json:"github,omitempty"`
}

// HtpasswdSource is a file with a "name:hash" on each line. Users with a bcrypt or
// argon2id hash can sign in. The others cannot, and the Realm's status names them.
type HtpasswdSource struct {
	// SecretRef is where the file is.
	SecretRef HtpasswdSecretRef `json:"secretRef"`
}

// HtpasswdSecretRef is one value of a Secret in Sealgate's namespace, with a default
// key.
type HtpasswdSecretRef struct {
	// Name is the Secret's name.
	// +kubebuilder:validation:MinLength=1
	// +kubebuilder:validation:MaxLength=253
	Name string `json:"name"`

	// Key is the entry in the Secret. It is "auth" for ingress-nginx, "users" for Traefik,
	// and ".htpasswd" for Envoy Gateway.
	// +optional
	// +kubebuilder:default=auth
	// +kubebuilder:validation:MinLength=1
	// +kubebuilder:validation:MaxLength=253
	Key string `json:"key,omitempty"`
}

// UsersSource is a YAML list of accounts, each with "username" and passwordHash, and
// optionally "email", "phone", "groups" and "disabled".
type UsersSource struct {
	// SecretRef is where the list is.
	SecretRef SecretKeyRef `json:"secretRef"`
}
