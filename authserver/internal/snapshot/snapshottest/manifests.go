package snapshottest

import "fmt"

// Password is that of every user in Users, and PasswordHash is a cheap hash of it.
const (
	Password     = "correct horse"
	PasswordHash = "$2b$04$abcdefghijklmnopqrstuujydOTSfIH/d5oUHpsygqV5X9xJLQc6e"
)

// Base is everything but TrustedDomains and AuthPolicies.
const Base = KeyStores + "---" + Realm + "---" + Users

// KeyStores are "private", with 4 keys of an hour, and "public", with 3 of 5 minutes.
const KeyStores = `
apiVersion: sealgate.io/v1alpha1
kind: KeyStore
metadata: {name: private}
spec: {rotationInterval: 1h, keys: 4}
---
apiVersion: sealgate.io/v1alpha1
kind: KeyStore
metadata: {name: public}
spec: {rotationInterval: 5m, keys: 3}
`

// Realm has its portal at https://login.example.com. It ends inside its spec,
// so that a test can append a line such as "  maxSessionAge: 1h\n".
const Realm = `
apiVersion: sealgate.io/v1alpha1
kind: Realm
metadata: {name: default}
spec:
  portalURL: https://login.example.com
  keyStores: {private: private, public: public}
  identitySources: [{name: local, users: {secretRef: {name: users, key: users.yaml}}}]
`

// Users are alice, in ops and staff, and bob, in no group.
const Users = `
apiVersion: v1
kind: Secret
metadata: {name: users}
stringData:
  users.yaml: |
    - {username: alice, passwordHash: "` + PasswordHash + `", email: alice@example.com, groups: [ops, staff]}
    - {username: bob, passwordHash: "` + PasswordHash + `"}
`

// Domain is a TrustedDomain named after its domain. fields is the rest of its
// spec in flow style, such as "allowedNamespaces: [shop]".
func Domain(domain, fields string) string {
	return fmt.Sprintf("apiVersion: sealgate.io/v1alpha1\nkind: TrustedDomain\nmetadata: {name: %s}\nspec: {domain: %[1]s, %s}\n", domain, fields)
}

// DevicePolicy is named "default". fields is its spec in flow style, such as
// "recognition: {mode: Observe}". The Realm needs "  devicePolicy: default\n".
func DevicePolicy(fields string) string {
	return fmt.Sprintf("apiVersion: sealgate.io/v1alpha1\nkind: DevicePolicy\nmetadata: {name: default}\nspec: {%s}\n", fields)
}

// Policy is an AuthPolicy. fields is its spec in flow style, such as
// "hosts: [shop.example.com], rules: [{public: true}]".
func Policy(namespace, name, fields string) string {
	return fmt.Sprintf("apiVersion: sealgate.io/v1alpha1\nkind: AuthPolicy\nmetadata: {namespace: %s, name: %s}\nspec: {%s}\n", namespace, name, fields)
}
