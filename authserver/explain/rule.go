package explain

import (
	"fmt"
	"strings"

	"github.com/sealgate/sealgate/api/v1alpha1"
)

// maxNames keeps a long list of users from drowning the rest.
const maxNames = 8

// describe puts a rule on one line.
func describe(rule *v1alpha1.Rule) string {
	var paths []string
	for _, path := range rule.Paths {
		if path.Exact != "" {
			paths = append(paths, "exact "+string(path.Exact))
		} else {
			paths = append(paths, "prefix "+string(path.Prefix))
		}
	}
	var line words
	line.list("paths", paths)
	line.list("methods", rule.Methods)
	line.flag("when "+strings.Join(strings.Fields(rule.When), " "), rule.When != "")
	line.flag("public", rule.Public)
	line.flag("deny", rule.Deny)
	if allow := rule.Allow; allow != nil {
		var who words
		who.flag("authenticated", allow.Authenticated)
		who.list("users", allow.Users)
		who.list("groups", allow.Groups)
		who.list("emailDomains", allow.EmailDomains)
		who.list("devices", allow.Devices)
		who.list("deviceTypes", allow.DeviceTypes)
		line = append(line, "allow "+strings.Join(who, ", "))
	}
	if require := rule.Require; require != nil {
		var what words
		what.flag("privateComputer", require.PrivateComputer)
		what.flag("knownDevice", require.KnownDevice)
		if within := require.SecondFactorWithin; within != nil {
			what = append(what, "secondFactorWithin "+within.Duration.String())
		}
		line.flag("require "+strings.Join(what, ", "), len(what) > 0)
	}
	return strings.Join(line, "; ")
}

type words []string

func (w *words) flag(text string, set bool) {
	if set {
		*w = append(*w, text)
	}
}

func (w *words) list(field string, names []string) {
	text := strings.Join(names[:min(len(names), maxNames)], ", ")
	if len(names) > maxNames {
		text += fmt.Sprintf(" and %d more", len(names)-maxNames)
	}
	w.flag(field+" ["+text+"]", len(names) > 0)
}
