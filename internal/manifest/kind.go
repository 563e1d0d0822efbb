package manifest

import (
	"fmt"
	"maps"
	"slices"
	"strings"

	"github.com/sealgate/sealgate/api/v1alpha1"
	"github.com/sealgate/sealgate/internal/textfile"
)

const (
	kindSecret     = "Secret"
	kindAuthPolicy = "AuthPolicy"
)

// role is what a document is to Sealgate.
type role int

const (
	roleUnrelated role = iota
	roleList
	roleSecret
	roleResource
)

// classify tells Sealgate's documents from other programs'. What is nearly
// Sealgate's is a mistake, named by its field: ignoring it would hide a typo.
func classify(apiVersion, kind string) (r role, field, message string) {
	ours := v1alpha1.GroupVersion
	_, known := definitions()[kind]
	_, listOfKnown := definitions()[strings.TrimSuffix(kind, "List")]
	group, _, _ := strings.Cut(apiVersion, "/")
	// Other projects have kinds of the same names, always in a group with a dot.
	builtIn := !strings.Contains(group, ".") || strings.HasSuffix(group, ".k8s.io")
	nearlyOurs := strings.Contains(strings.ToLower(group), "sealgate") || known && textfile.Suggest(group, []string{ours.Group}) != ""

	switch {
	case kind == "List", apiVersion == "v1" && kind == "SecretList":
		return roleList, "", ""
	case kind == "":
		return roleUnrelated, "kind", "is required; check its spelling and indentation"
	case apiVersion == "v1" && kind == kindSecret:
		return roleSecret, "", ""
	case apiVersion == "v1" && strings.EqualFold(strings.TrimSuffix(kind, "s"), kindSecret):
		return roleUnrelated, "kind", `unknown kind; did you mean "Secret"?`
	case kind == kindSecret && (builtIn || nearlyOurs):
		return roleUnrelated, "apiVersion", "must be v1"
	case apiVersion == ours.String() && known:
		return roleResource, "", ""
	case apiVersion == ours.String() && listOfKnown:
		return roleList, "", ""
	case apiVersion == ours.String():
		kinds := slices.Sorted(maps.Keys(definitions()))
		if likely := textfile.Suggest(kind, kinds); likely != "" {
			return roleUnrelated, "kind", fmt.Sprintf("unknown kind; did you mean %q?", likely)
		}
		return roleUnrelated, "kind", "unknown kind; Sealgate's kinds are " + strings.Join(kinds, ", ")
	case nearlyOurs, known && builtIn:
		return roleUnrelated, "apiVersion", fmt.Sprintf("must be %s (found %.80q)", ours, apiVersion)
	case apiVersion == "":
		return roleUnrelated, "apiVersion", "is required; check its spelling and indentation"
	}
	return roleUnrelated, "", ""
}
