package explain

import (
	"cmp"
	"fmt"
	"strings"

	"github.com/sealgate/sealgate/api/v1alpha1"
	"github.com/sealgate/sealgate/authserver/internal/check"
	"github.com/sealgate/sealgate/authserver/internal/cookie"
	"github.com/sealgate/sealgate/authserver/internal/reason"
	"github.com/sealgate/sealgate/authserver/internal/rules"
	"github.com/sealgate/sealgate/internal/module"
)

// Answer is a decision and how it came about.
type Answer struct {
	request  *check.Request
	signIn   *cookie.Claims
	decision check.Decision
	chain    *module.Chain
	steps    []rules.Step
}

// String is the answer for a terminal.
func (a *Answer) String() string {
	var out strings.Builder
	field := func(name, format string, args ...any) {
		fmt.Fprintf(&out, "%-9s%s\n", name, fmt.Sprintf(format, args...))
	}
	d := &a.decision
	field("Request", "%s %s%s", a.request.Method, a.request.Authority, a.request.URI)
	if d.Policy == nil {
		field("Policy", "none applies")
	} else {
		field("Policy", "%s, mode %s", d.Policy.ID, d.Policy.Mode())
		field("Caller", "%s", a.caller())
		if a.chain != nil && !a.chain.IsUsual() {
			field("Modules", "%s; any credential is taken as valid", strings.Join(a.chain.Modules(), ", "))
		}
		a.writeSteps(&out, d.Policy.Rules)
	}
	out.WriteString("\n")
	field("Outcome", "%s", d.Reason.Outcome())
	field("Reason", "%s: %s", d.Reason, explanation(d.Reason))
	if d.WouldBe != "" {
		field("Enforced", "%s, %s: %s", d.WouldBe.Outcome(), d.WouldBe, explanation(d.WouldBe))
	}
	if d.Refusal != nil {
		field("Cause", "%s", strings.TrimPrefix(d.Refusal.Module+": "+d.Refusal.Cause, ": "))
	}
	if d.Assertion.Missing != "" {
		field("Warning", "the app gets no assertion: %s", d.Assertion.Missing)
	}
	return out.String()
}

// explanation is the user's, unless that would mislead here.
func explanation(why reason.Reason) string {
	switch why {
	case reason.UnknownHost:
		return "No AuthPolicy holds this host. One that asks for it says why in its status."
	case reason.ConditionFailed:
		return "A rule's condition could not be evaluated for this request."
	default:
		return why.Explanation()
	}
}

func (a *Answer) caller() string {
	c := a.decision.Caller
	facts := []string{"type " + c.DeviceType}
	add := func(name, value string) {
		if value != "" {
			facts = append(facts, name+" "+value)
		}
	}
	switch user := c.User; {
	case user != nil:
		add("user", user.Name)
		add("source", user.Source)
		add("email", user.Email)
		add("groups", cmp.Or(string(user.Groups), "none"))
		if a.decision.Session.TrimmedFor != 0 {
			facts = append(facts, "other groups do not fit the cookie")
		}
	case a.chain != nil && a.chain.HasSession && a.signIn == nil:
		facts = append(facts, "not signed in")
	case a.chain != nil && !a.chain.HasSession && a.signIn != nil:
		facts = append(facts, "no user, since the type has no session")
	}
	add("device", c.Device)
	add("groups", string(c.DeviceGroups))
	if c.Address.IsValid() {
		add("address", c.Address.String())
	}
	return strings.Join(facts, "; ")
}

func (a *Answer) writeSteps(out *strings.Builder, specs []v1alpha1.Rule) {
	readings := 0
	for _, step := range a.steps {
		if step.Rule == 0 {
			readings++
			fmt.Fprintf(out, "\nAs %s %q\n", step.Method, step.Path)
		}
		if step.Rule < 0 {
			out.WriteString("  No rule matches.\n")
			continue
		}
		fmt.Fprintf(out, "  %-10s%s\n  %-10s%s\n", fmt.Sprintf("rules[%d]", step.Rule), describe(&specs[step.Rule]), "", "-> "+result(step))
	}
	if readings > 1 {
		fmt.Fprintf(out, "\nAn app could read the request in these %d ways, so the strictest result counts.\n", readings)
	}
}

func result(step rules.Step) (text string) {
	switch step.Match {
	case rules.OtherMethod:
		return "skipped: another method"
	case rules.OtherPath:
		return "skipped: another path"
	case rules.ConditionFalse:
		return "skipped: when is false"
	case rules.Covers:
		text = "matches"
	case rules.ConditionUndecided:
		text = "when needs to know the caller"
	case rules.ConditionFailed:
	}
	if step.Err != nil {
		text = fmt.Sprintf("when fails (%v)", step.Err)
	}
	if step.Nearly {
		text += " but for a final slash, so it can only refuse"
	}
	return text + ": " + string(step.Verdict)
}
