package wiring

import (
	"fmt"
	"io"
	"maps"
	"slices"
	"strings"

	"sigs.k8s.io/yaml"
)

// Printout is what the operator would write for a policy, for someone else to apply.
type Printout struct {
	Policy Policy
	// Annotations belong on the app's own Ingress, so they are printed as a comment.
	Annotations map[string]string
	// Note follows them.
	Note    string
	Objects []Object
}

// Render writes YAML for "kubectl apply -f".
func (p Printout) Render(w io.Writer) error {
	var text strings.Builder
	fmt.Fprintf(&text, "# AuthPolicy %s, printed by \"sealgate proxy-config\". Print it again when\n# the policy's hosts change; its rules take effect without that.\n", p.Policy)
	if len(p.Annotations) > 0 {
		text.WriteString("#\n# The app is NOT protected until its own Ingress has these annotations:\n#\n")
	}
	for _, key := range slices.Sorted(maps.Keys(p.Annotations)) {
		fmt.Fprintf(&text, "#   %s: %q\n", key, p.Annotations[key])
	}
	if p.Note != "" {
		fmt.Fprintf(&text, "#\n# %s\n", p.Note)
	}
	for _, object := range p.Objects {
		document, err := yaml.Marshal(object.Manifest().Object)
		if err != nil {
			return err
		}
		fmt.Fprintf(&text, "---\n%s", document)
	}
	_, err := io.WriteString(w, text.String())
	return err
}
