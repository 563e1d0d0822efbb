package wirer

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"slices"
	"strings"

	apierrors "k8s.io/apimachinery/pkg/api/errors"
	"k8s.io/apimachinery/pkg/types"
	"k8s.io/apimachinery/pkg/util/sets"

	"github.com/sealgate/sealgate/api/v1alpha1"
	"github.com/sealgate/sealgate/controllers/wiring"
	"github.com/sealgate/sealgate/controllers/wiring/routes"
)

// Granted is what the compiler has put in force for a policy. It must not come
// from the policy's spec or status, which its team can write.
type Granted struct {
	// Hosts are the only ones that get a route to the portal.
	Hosts []string
	// Secure is false if the Realm's portalURL is plain HTTP.
	Secure bool
	// BasicAuth is true if the version in force asks for passwords.
	BasicAuth bool
}

// pass is one policy's wiring, from a survey to the last write.
type pass struct {
	*Wirer
	policy  wiring.Policy
	uid     types.UID
	survey  Survey
	granted Granted
	// wanted holds what the policy needs, whether or not it could be written.
	wanted map[objectKey]error
}

// verdict is what became of one target. If both are nil, it is wired.
type verdict struct {
	// open is why some of its requests may go unchecked.
	open *wiring.Obstacle
	// stuck is why users cannot sign in there.
	stuck *wiring.Obstacle
}

// Wire wires the surveyed targets, however invalid the policy is, and removes
// what the policy no longer needs. The statuses hold even with an error, unless
// IsStale is true of it.
func (w *Wirer) Wire(ctx context.Context, policy *v1alpha1.AuthPolicy, survey Survey, granted Granted) ([]v1alpha1.TargetStatus, error) {
	p := &pass{Wirer: w, policy: wiring.PolicyOf(policy), uid: policy.UID, survey: survey, granted: granted, wanted: map[objectKey]error{}}
	var statuses []v1alpha1.TargetStatus
	var errs []error
	for _, target := range survey {
		var result verdict
		switch target.Proxy {
		case v1alpha1.ProxyIngressNginx:
			result = p.wireIngressNginx(ctx, target)
		case v1alpha1.ProxyTraefik:
			result = p.wireTraefik(ctx, target)
		case v1alpha1.ProxyEnvoyGateway:
			var err error
			result, err = p.wireEnvoyGateway(ctx, target)
			errs = append(errs, err)
		}
		statuses = append(statuses, p.status(target, result))
	}
	for _, err := range p.wanted {
		errs = append(errs, err)
	}
	return statuses, errors.Join(append(errs, w.release(ctx, policy), w.prune(ctx, p.policy, p.wanted))...)
}

// IsStale reports whether Wire went by an object that has changed since.
func IsStale(err error) bool {
	if joined, ok := err.(interface{ Unwrap() []error }); ok {
		return slices.ContainsFunc(joined.Unwrap(), IsStale)
	}
	return apierrors.IsConflict(err)
}

func (p *pass) status(target *found, result verdict) v1alpha1.TargetStatus {
	open := cmp.Or(target.Obstacle, result.open)
	if len(target.Hosts) == 0 {
		result.stuck = wiring.Obstaclef(v1alpha1.ReasonInvalidTarget, "it names no host, so nobody can sign in there: add its hosts to it")
	}
	wired := &wiring.Obstacle{Reason: v1alpha1.ReasonWired}
	if denied := sets.List(sets.New(target.Hosts...).Delete(p.granted.Hosts...)); len(denied) > 0 {
		wired.Message = fmt.Sprintf("the policy does not hold %.400s: see the Ready condition", strings.Join(denied, ", "))
	}
	outcome := cmp.Or(open, result.stuck, wired)
	return v1alpha1.TargetStatus{
		Kind: v1alpha1.TargetKind(target.Kind.Name), Name: target.Name, Proxy: target.Proxy,
		Protected: open == nil, Reason: outcome.Reason, Message: outcome.Message,
	}
}

// mark is what a target's lock is annotated with.
func (p *pass) mark() map[string]string {
	return routes.Mark{Policy: p.policy, UID: p.uid}.Annotations()
}

// site is the policy with those of a target's hosts that it holds.
func (p *pass) site(target *found) wiring.Site {
	site := wiring.Site{Policy: p.policy}
	for _, name := range sets.List(sets.New(target.Hosts...).Intersection(sets.New(p.granted.Hosts...))) {
		if host, err := wiring.ParseHost(name); err == nil {
			site.Hosts = append(site.Hosts, host)
		}
	}
	return site
}
