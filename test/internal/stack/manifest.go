//go:build e2e

package stack

import (
	"encoding/json"
	"fmt"
	"net/url"
	"slices"
	"strings"

	"golang.org/x/crypto/bcrypt"
)

// Manifest is a resource, as an admin would write it.
type Manifest struct {
	Kind, Namespace, Name string
	// Annotations and Body are the insides of YAML flow mappings.
	Annotations, Body string
}

// YAML is the manifest as one document.
func (m Manifest) YAML() string {
	apiVersion, field := "sealgate.io/v1alpha1", "spec"
	if m.Kind == "Secret" {
		apiVersion, field = "v1", "stringData"
	}
	body := strings.ReplaceAll(m.Body, "\t", "  ")
	return fmt.Sprintf("---\napiVersion: %s\nkind: %s\nmetadata: {name: %s, namespace: %s, annotations: {%s}}\n%s: {%s}\n",
		apiVersion, m.Kind, m.Name, m.Namespace, m.Annotations, field, body)
}

func (m Manifest) fileName() string { return strings.ToLower(m.Kind) + "-" + m.Name + ".yaml" }

// KeyStore is "public" or "private".
func KeyStore(name, interval string, keys int) Manifest {
	return Manifest{Kind: "KeyStore", Namespace: "sealgate", Name: name, Body: fmt.Sprintf("rotationInterval: %s, keys: %d", interval, keys)}
}

// Domain trusts a domain for the namespace "apps", with further fields of the spec.
func Domain(domain, fields string) Manifest {
	return Manifest{
		Kind: "TrustedDomain", Namespace: "sealgate", Name: domain,
		Body: fmt.Sprintf("domain: %s, allowedNamespaces: [apps], %s", domain, fields),
	}
}

// Policy is an AuthPolicy in the namespace "apps".
func Policy(name, spec string) Manifest {
	return Manifest{Kind: "AuthPolicy", Namespace: "apps", Name: name, Body: spec}
}

// DevicePolicy is named "default".
func DevicePolicy(spec string) Manifest {
	return Manifest{Kind: "DevicePolicy", Namespace: "sealgate", Name: "default", Body: spec}
}

// Secret is in Sealgate's namespace, and holds pairs of keys and values.
func Secret(name string, pairs ...string) Manifest {
	var entries []string
	for pair := range slices.Chunk(pairs, 2) {
		entries = append(entries, fmt.Sprintf("%s: %q", pair[0], pair[1]))
	}
	return Manifest{Kind: "Secret", Namespace: "sealgate", Name: name, Body: strings.Join(entries, ", ")}
}

// User is an entry of the users Secret.
type User struct {
	Username     string   `json:"username"`
	PasswordHash string   `json:"passwordHash"`
	Email        string   `json:"email,omitempty"`
	Groups       []string `json:"groups,omitempty"`
	Disabled     bool     `json:"disabled,omitempty"`
}

// Password is that of every User without a PasswordHash.
const Password = "correct horse battery"

// PasswordHash is Password at the lowest cost.
var PasswordHash = string(must(bcrypt.GenerateFromPassword([]byte(Password), bcrypt.MinCost)))

// SignInForm is what a browser with script submits for a User. The computer is "private" or "public".
func SignInForm(user, computer string) url.Values {
	return url.Values{"username": {user}, "password": {Password}, "computer": {computer}, "script": {"1"}}
}

// Users is the users Secret.
func Users(users ...User) Manifest {
	list := []User{}
	for _, user := range users {
		if user.PasswordHash == "" {
			user.PasswordHash = PasswordHash
		}
		list = append(list, user)
	}
	return Secret("users", "users.yaml", string(must(json.Marshal(list))))
}

// Realm has the source "local" and then sources, and further fields of the spec.
func Realm(portalURL, sources, fields string) Manifest {
	return Manifest{Kind: "Realm", Namespace: "sealgate", Name: "default", Body: fmt.Sprintf(`portalURL: %q,
		keyStores: {private: private, public: public},
		identitySources: [{name: local, users: {secretRef: {name: users, key: users.yaml}}}, %s], %s`, portalURL, sources, fields)}
}

func must[T any](value T, err error) T {
	if err != nil {
		panic(err)
	}
	return value
}
