package doctor

import (
	"fmt"

	"github.com/sealgate/sealgate/controllers/wiring"
	"github.com/sealgate/sealgate/controllers/wiring/routes"
)

// askTheOperator is the fix for whatever a running operator repairs.
func (e examination) askTheOperator() string {
	return fmt.Sprintf("the operator repairs this within seconds, if it runs; see kubectl -n %s logs deploy/%s", e.Service.Namespace(), operatorName)
}

// operatorOr leaves a target to the operator.
func (e examination) operatorOr(s suspect, byHand string) string {
	if s.lister != nil {
		return e.askTheOperator()
	}
	return byHand
}

func (e examination) printCommand(route *routes.Route, policy wiring.Policy) string {
	name := "NAMESPACE/NAME"
	if !policy.IsZero() {
		name = policy.String()
	}
	command := fmt.Sprintf("sealgate proxy-config %s --namespace %s --service %s --policy %s", route.Proxy, e.Service.Namespace(), e.Service.Name(), name)
	if route.Kind == wiring.Ingress {
		return command + " --class " + route.Class.GetName()
	}
	command += " --route " + route.Name
	for _, parent := range route.Parents {
		command += " --gateway " + parent.Gateway.Namespace + "/" + parent.Gateway.Name
	}
	return command
}

func (e examination) strandedFix(s suspect) string {
	if routes.MarkOn(routes.LockOf(e.objects, s.Target)).Policy.IsZero() {
		return "create that policy, or correct the name in the route's wiring"
	}
	return "list the route in a policy's targetRefs, or open it to everyone with: " + s.UnwireCommand()
}
