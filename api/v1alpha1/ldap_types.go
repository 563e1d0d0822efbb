package v1alpha1

import metav1 "k8s.io/apimachinery/pkg/apis/meta/v1"

// LDAPSchema is the family of a directory.
// +kubebuilder:validation:Enum=OpenLDAP;ActiveDirectory
type LDAPSchema string

// The families of directories.
const (
	LDAPOpenLDAP        LDAPSchema = "OpenLDAP"
	LDAPActiveDirectory LDAPSchema = "ActiveDirectory"
)

// LDAPAttribute is an attribute's name.
// +kubebuilder:validation:MaxLength=64
// +kubebuilder:validation:Pattern=`^[A-Za-z][-A-Za-z0-9]*$`
type LDAPAttribute string

// LDAPSource is an LDAP directory or Active Directory. Sealgate searches for the
// user's entry, and then binds as it with the password typed.
//
// +kubebuilder:validation:XValidation:rule="has(self.bindDN) == has(self.bindPasswordSecretRef)",message="set both bindDN and bindPasswordSecretRef, or neither"
// +kubebuilder:validation:XValidation:rule="!has(self.insecurePlaintext) || !self.insecurePlaintext || (self.url.startsWith('ldap://') && !has(self.caSecretRef))",message="insecurePlaintext switches TLS off: remove it, or use an ldap:// URL and no caSecretRef"
// +kubebuilder:validation:XValidation:rule="!has(self.groups) || !has(self.groups.nested) || !self.groups.nested || (has(self.schema) && self.schema == 'ActiveDirectory')",message="groups.nested needs schema: ActiveDirectory"
type LDAPSource struct {
	// URL is ldaps://host, or ldap://host, with which StartTLS is required and
	// never skipped. Either may have a port.
	// +kubebuilder:validation:MaxLength=270
	// +kubebuilder:validation:XValidation:rule="self.matches('^ldaps?://[^/@?# ]+/?$')",message="must be a scheme and a host with no path, such as ldaps://ldap.example.com"
	URL string `json:"url"`

	// InsecurePlaintext does without StartTLS on an ldap:// URL. Passwords then
	// cross the network in the clear.
	// +optional
	InsecurePlaintext bool `json:"insecurePlaintext,omitempty"`

	// CASecretRef holds PEM certificates to trust instead of the system's.
	// +optional
	CASecretRef *SecretKeyRef `json:"caSecretRef,omitempty"`

	// BindDN is the account that searches. Active Directory also takes a name such
	// as sealgate@example.com. Unset means that searches are anonymous.
	// +optional
	// +kubebuilder:validation:MinLength=1
	// +kubebuilder:validation:MaxLength=512
	BindDN string `json:"bindDN,omitempty"`

	// BindPasswordSecretRef is the password of bindDN.
	// +optional
	BindPasswordSecretRef *SecretKeyRef `json:"bindPasswordSecretRef,omitempty"`

	// Schema chooses the defaults for filters and attributes.
	// +optional
	// +kubebuilder:default=OpenLDAP
	Schema LDAPSchema `json:"schema,omitempty"`

	// Timeout bounds one sign-in or one check of a user, from connecting to the last answer.
	// +optional
	// +kubebuilder:default="5s"
	// +kubebuilder:validation:Type=string
	// +kubebuilder:validation:MaxLength=32
	// +kubebuilder:validation:XValidation:rule="self.matches('^([0-9]{1,6}([.][0-9]+)?(ms|s|m|h))+$') && duration(self) >= duration('100ms') && duration(self) <= duration('10s')",message="must be a duration from 100ms to 10s, such as 5s"
	Timeout metav1.Duration `json:"timeout,omitzero"`

	// Users says where the accounts are.
	Users LDAPUsers `json:"users"`

	// Groups says where the groups are. Unset means that users have none.
	// +optional
	Groups *LDAPGroups `json:"groups,omitempty"`
}

// LDAPUsers is the accounts in a directory.
type LDAPUsers struct {
	// BaseDN is the subtree to search, such as ou=people,dc=example,dc=com.
	// +kubebuilder:validation:MinLength=1
	// +kubebuilder:validation:MaxLength=512
	BaseDN string `json:"baseDN"`

	// Filter selects who may sign in. It has no placeholder: Sealgate adds the name typed.
	// Unset means "(objectClass=person)", or on Active Directory
	// "(&(objectCategory=person)(objectClass=user))".
	// +optional
	// +kubebuilder:validation:MaxLength=2048
	Filter string `json:"filter,omitempty"`

	// LoginAttributes are compared with the name typed. Unset means nameAttribute, and on
	// Active Directory also userPrincipalName.
	// +optional
	// +kubebuilder:validation:MaxItems=4
	// +listType=atomic
	LoginAttributes []LDAPAttribute `json:"loginAttributes,omitempty"`

	// NameAttribute is the user's name for rules and apps. Users must not be able to change
	// it. Unset means "uid", or on Active Directory sAMAccountName.
	// +optional
	NameAttribute LDAPAttribute `json:"nameAttribute,omitempty"`

	// IDAttribute is an identifier that lasts through a rename and is never given to anyone
	// else. Unset means entryUUID, or on Active Directory objectGUID.
	// +optional
	IDAttribute LDAPAttribute `json:"idAttribute,omitempty"`

	// EmailAttribute holds the address that rules believe and codes go to, usually "mail".
	// Users must not be able to change it. Unset means that users have no address.
	// +optional
	EmailAttribute LDAPAttribute `json:"emailAttribute,omitempty"`

	// PhoneAttribute holds the number, with its country code, that codes go to, such as
	// "mobile". Users must not be able to change it. Unset means that users have no number.
	// +optional
	PhoneAttribute LDAPAttribute `json:"phoneAttribute,omitempty"`
}

// LDAPGroupLookup is how a user's groups are found.
// +kubebuilder:validation:Enum=Search;MemberOf
type LDAPGroupLookup string

// The ways to find groups.
const (
	LDAPGroupSearch   LDAPGroupLookup = "Search"
	LDAPGroupMemberOf LDAPGroupLookup = "MemberOf"
)

// LDAPGroups is the groups in a directory.
//
// +kubebuilder:validation:XValidation:rule="!has(self.lookup) || self.lookup == 'Search' || !(has(self.filter) || has(self.memberAttribute) || has(self.nameAttribute) || (has(self.nested) && self.nested))",message="filter, memberAttribute, nameAttribute and nested need lookup: Search"
type LDAPGroups struct {
	// BaseDN is the subtree whose groups count, such as ou=groups,dc=example,dc=com.
	// +kubebuilder:validation:MinLength=1
	// +kubebuilder:validation:MaxLength=512
	BaseDN string `json:"baseDN"`

	// Lookup is Search, for the groups that list the user; or MemberOf, which reads
	// the user's own memberOf and names each group by the first part of its DN.
	// +optional
	// +kubebuilder:default=Search
	Lookup LDAPGroupLookup `json:"lookup,omitempty"`

	// Filter selects the groups that count. Unset means all that list the user.
	// +optional
	// +kubebuilder:validation:MaxLength=2048
	Filter string `json:"filter,omitempty"`

	// MemberAttribute lists a group's members by DN, or if it is memberUid, by name. Unset
	// means "member".
	// +optional
	MemberAttribute LDAPAttribute `json:"memberAttribute,omitempty"`

	// NameAttribute is the group's name for rules and apps. Unset means "cn", or on Active
	// Directory sAMAccountName, which no two groups of a domain share.
	// +optional
	NameAttribute LDAPAttribute `json:"nameAttribute,omitempty"`

	// Nested adds the groups that the user's groups belong to, at any depth. It
	// needs Active Directory.
	// +optional
	Nested bool `json:"nested,omitempty"`
}
