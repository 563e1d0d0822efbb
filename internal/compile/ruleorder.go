package compile

import (
	"slices"
	"strings"

	"github.com/sealgate/sealgate/api/v1alpha1"
)

// checkOrder finds each rule that one above it leaves nothing to decide. A deny
// may do so: it errs on the safe side, and is how an app is shut for a while.
func checkOrder(rules []v1alpha1.Rule, found *problems) {
	for i, rule := range rules {
		above := slices.IndexFunc(rules[:i], func(earlier v1alpha1.Rule) bool { return hides(earlier, rule) })
		if above >= 0 && !rules[above].Deny {
			found.add(v1alpha1.ReasonUnreachableRule, item("spec.rules", i),
				"is never tried, because %s decides all of its requests first: move it above that rule, or remove it", item("spec.rules", above))
		}
	}
}

func hides(earlier, later v1alpha1.Rule) bool {
	everywhere := []v1alpha1.PathMatch{{Prefix: "/"}}
	if len(later.Paths) == 0 {
		later.Paths = everywhere
	}
	return earlier.When == "" && includesAll(earlier.Paths, later.Paths, includesPath) &&
		includesAll(earlier.Methods, later.Methods, func(a, b string) bool { return a == b })
}

// includesAll takes an empty list to mean everything, as a rule does.
func includesAll[T any](wide, narrow []T, includes func(wide, narrow T) bool) bool {
	leftOut := func(n T) bool { return !slices.ContainsFunc(wide, func(w T) bool { return includes(w, n) }) }
	return len(wide) == 0 || len(narrow) > 0 && !slices.ContainsFunc(narrow, leftOut)
}

// includesPath is false of an exact path, which leaves a request with a final slash to the rules below.
func includesPath(wide, narrow v1alpha1.PathMatch) bool {
	return wide.Prefix != "" && strings.HasPrefix(string(narrow.Prefix+narrow.Exact)+"/", strings.TrimSuffix(string(wide.Prefix), "/")+"/")
}
