package doctor

import (
	"fmt"

	"github.com/sealgate/sealgate/controllers/wiring"
	"github.com/sealgate/sealgate/controllers/wiring/routes"
)

// askTheOperator is the fix for whatever a running operator repairs.
func (e examination) askTheOperator() string {
	return fmt.Sprintf("the operator repairs this within seconds, if it runs; see kubectl -n %s logs deploy/%s", e.Service.Namespace(), wiring.OperatorName)
}

// operatorOr leaves a target to the operator.
func (e examination) operatorOr(s suspect, byHand string) string {
	if s.lister != nil {
		return e.askTheOperator()
	}
	return byHand
}

// agentFix is for a host with no working agent. One that exists is checked, which no further object would cure.
func (e examination) agentFix(s suspect, host string) string {
	switch agents := e.agents(s.Route, host); {
	case len(agents) == 0:
		return e.operatorOr(s, "apply what this prints: "+e.printCommand(s.Route, s.policy))
	case agents[0].HTTPRoute != nil:
		return fmt.Sprintf("%s is itself checked, so signing in loops: take it out of the SecurityPolicy, or if that is its Gateway's, give it one with no extAuth", agents[0].Target)
	default:
		return fmt.Sprintf("%s is itself checked, so signing in loops: put that path in an Ingress that does not ask Sealgate", agents[0].Target)
	}
}

func (e examination) strandedFix(s suspect) string {
	if routes.MarkOn(routes.LockOf(e.objects, s.Target)).Policy.IsZero() {
		return "create that policy, or correct the name in the route's wiring"
	}
	return "list the route in a policy's targetRefs, or open it to everyone with: " + s.UnwireCommand()
}
