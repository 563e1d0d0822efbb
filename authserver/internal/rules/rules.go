// Package rules applies an AuthPolicy's rules to a request.
package rules

import (
	"net/http"
	"slices"
	"strings"

	"github.com/sealgate/sealgate/api/v1alpha1"
	"github.com/sealgate/sealgate/authserver/internal/reason"
)

// List is a policy's rules, ready for use.
type List struct {
	rules         []rule
	fold          func(path string) string
	namesPaths    bool
	hasNeeds      bool
	hasConditions bool
	// narrow is the same rules under foldNarrowly, if case is ignored.
	narrow *List
}

type rule struct {
	prefixes, exact []string
	methods         []string
	public          bool
	// allow is nil for a rule that is public or denies.
	allow *audience
	need  Need
	// when is nil for a rule without a condition.
	when *when
}

type set map[string]bool

// New prepares compiled rules.
func New(specs []v1alpha1.Rule, caseInsensitive bool) *List {
	conditions := make([]*when, len(specs))
	for i, spec := range specs {
		conditions[i] = newWhen(spec.When)
	}
	if !caseInsensitive {
		return newList(specs, conditions, func(path string) string { return path })
	}
	list := newList(specs, conditions, foldWidely)
	list.narrow = newList(specs, conditions, foldNarrowly)
	return list
}

func newList(specs []v1alpha1.Rule, conditions []*when, fold func(string) string) *List {
	list := &List{fold: fold}
	for i, spec := range specs {
		next := rule{methods: spec.Methods, public: spec.Public, need: needOf(spec.Require), when: conditions[i]}
		if next.when != nil {
			list.hasConditions = true
			list.namesPaths = list.namesPaths || next.when.broken == nil && next.when.ReadsPath()
		}
		list.hasNeeds = list.hasNeeds || next.need != Need{}
		for _, path := range spec.Paths {
			list.namesPaths = true
			if path.Exact != "" {
				next.exact = append(next.exact, list.fold(string(path.Exact)))
			} else {
				next.prefixes = append(next.prefixes, strings.TrimSuffix(list.fold(string(path.Prefix)), "/"))
			}
		}
		if allow := spec.Allow; allow != nil {
			next.allow = newAudience(allow)
		}
		list.rules = append(list.rules, next)
	}
	return list
}

// Judge decides a request for a raw path, with no query. For a caller who has
// not passed their type's chain, the reason is NoCookie if passing it could
// help. A path with several readings gets the strictest of their results.
func (l *List) Judge(method, path string, caller Caller) reason.Reason {
	if !validMethod(method) || !wellFormed(path) {
		return reason.MalformedRequest
	}
	caller = l.metered(caller)
	if !l.namesPaths || plain(path) {
		return l.judgeReading(method, path, caller)
	}
	paths, ok := readings(path)
	if !ok {
		return reason.AmbiguousRequest
	}
	result := reason.Public
	for _, reading := range paths {
		result = Stricter(result, l.judgeReading(method, reading, caller))
	}
	return result
}

// Stricter returns whichever of two of Judge's results admits less.
func Stricter(a, b reason.Reason) reason.Reason {
	if strictness(b) > strictness(a) {
		return b
	}
	return a
}

func strictness(r reason.Reason) int {
	order := [...]reason.Reason{reason.Public, reason.Allowed, reason.NoCookie, reason.GroupsChanged, reason.NotAllowed, reason.DeviceTypeNotAllowed, reason.NoMatchingRule, reason.DeniedByRule}
	if i := slices.Index(order[:], r); i >= 0 {
		return i
	}
	return len(order)
}

func (l *List) judgeReading(method, path string, caller Caller) reason.Reason {
	result := reason.Public
	for said := range l.deciding(method, path, caller) {
		result = Stricter(result, said.verdict)
	}
	return result
}

func (r *rule) coversMethod(method string) bool {
	return len(r.methods) == 0 || slices.Contains(r.methods, method) ||
		method == http.MethodHead && slices.Contains(r.methods, http.MethodGet)
}

func (r *rule) coversPath(path string) bool {
	for _, prefix := range r.prefixes {
		if rest, ok := strings.CutPrefix(path, prefix); ok && (rest == "" || rest[0] == '/') {
			return true
		}
	}
	return len(r.prefixes)+len(r.exact) == 0 || slices.Contains(r.exact, path)
}

// nearlyCoversPath is true of /admin/ for the exact path /admin, and the
// reverse. Many routers take them for one, so such a rule can refuse the
// request, but cannot admit it.
func (r *rule) nearlyCoversPath(path string) bool {
	return slices.ContainsFunc(r.exact, func(exact string) bool {
		return strings.TrimSuffix(exact, "/") == strings.TrimSuffix(path, "/")
	})
}

func (r *rule) judge(caller Caller) reason.Reason {
	switch {
	case r.public:
		return reason.Public
	case r.allow == nil:
		return reason.DeniedByRule
	case !slices.Contains(r.allow.deviceTypes, caller.DeviceType):
		return reason.DeviceTypeNotAllowed
	case !caller.Passed:
		return reason.NoCookie
	case r.allow.includes(caller):
		return reason.Allowed
	}
	return reason.NotAllowed
}

// validMethod refuses "delete", which some apps would take for DELETE.
func validMethod(method string) bool {
	return method != "" && !strings.ContainsFunc(method, func(r rune) bool { return (r < 'A' || r > 'Z') && r != '-' && r != '_' })
}

func setOf(names []string) set {
	members := make(set, len(names))
	for _, name := range names {
		members[name] = true
	}
	return members
}
