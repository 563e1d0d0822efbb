package doctor

import (
	"slices"
	"time"

	corev1 "k8s.io/api/core/v1"
	discoveryv1 "k8s.io/api/discovery/v1"
	"k8s.io/utils/ptr"

	"github.com/sealgate/sealgate/controllers/wiring"
)

// maxSilence is far beyond the Lease's own duration, since our clock may be off.
const maxSilence = time.Minute

// operator goes by the Lease. Without one, the operator may run with
// --leader-elect=false, and only the work that it leaves undone can show.
func (e examination) operator() []Finding {
	if len(e.leases) == 0 {
		return nil
	}
	lease := e.leases[0].Spec
	if ptr.Deref(lease.HolderIdentity, "") != "" && lease.RenewTime != nil && e.now.Sub(lease.RenewTime.Time) <= maxSilence {
		return nil
	}
	return []Finding{problem("No operator is renewing the Lease %s, so edits, new keys and wiring wait", wiring.OperatorName).
		fix("start the operator, or delete the Lease if it runs with --leader-elect=false; to see why it is down: kubectl -n %s describe deploy/%s", e.Service.Namespace(), wiring.OperatorName)}
}

// servers looks behind the Service, if a route depends on it.
func (e examination) servers() []Finding {
	namespace, name := e.Service.Namespace(), e.Service.Name()
	if !slices.ContainsFunc(e.routes, e.needsServers) {
		return nil
	}
	service := e.service(namespace, name)
	if service == nil {
		return []Finding{problem("There is no Service %s/%s, so proxies cannot reach Sealgate and protected routes fail", namespace, name).
			fix("install the server, or give this command the operator's --service")}
	}
	hasReadyPod := func(slice *discoveryv1.EndpointSlice) bool {
		return slice.Labels[discoveryv1.LabelServiceName] == name &&
			slices.ContainsFunc(slice.Endpoints, func(pod discoveryv1.Endpoint) bool { return ptr.Deref(pod.Conditions.Ready, true) })
	}
	if service.Spec.Type == corev1.ServiceTypeExternalName || slices.ContainsFunc(e.endpoints, hasReadyPod) {
		return nil
	}
	return []Finding{problem("Service %s/%s has no ready pod, so protected routes fail", namespace, name).
		fix("see what the server waits for with: kubectl -n %s logs deploy/sealgate-server", namespace)}
}
