package controllers

import (
	"context"
	"errors"
	"fmt"
	"time"

	corev1 "k8s.io/api/core/v1"
	"sigs.k8s.io/controller-runtime/pkg/reconcile"

	"github.com/sealgate/sealgate/api/v1alpha1"
	"github.com/sealgate/sealgate/controllers/wiring"
	"github.com/sealgate/sealgate/controllers/wiring/wirer"
	"github.com/sealgate/sealgate/internal/compiled"
)

const (
	// wireTimeout allows for admission webhooks, which can take seconds for each Ingress.
	wireTimeout = 2 * time.Minute
	// reminderInterval is within the hour for which the API server keeps an event.
	reminderInterval = 30 * time.Minute
)

func (c *core) followTargets(ctx context.Context) {
	if c.wirer != nil {
		c.wirer.Subscribe(ctx, func(policy wiring.Policy) { c.enqueue([]compiled.Ref{policy.Ref()}) })
	}
}

// wireTargets also says when to come back, or zero for never.
func (c *core) wireTargets(
	ctx context.Context, policy *v1alpha1.AuthPolicy, survey wirer.Survey, granted wirer.Granted,
) (targets []v1alpha1.TargetStatus, due time.Time, err error) {
	if c.wirer == nil {
		for _, ref := range policy.Spec.TargetRefs {
			targets = append(targets, v1alpha1.TargetStatus{
				Kind: ref.Kind, Name: ref.Name, Reason: v1alpha1.ReasonWiringOff,
				Message: `the operator runs with --wire=false: list spec.hosts instead, and configure the proxy with "sealgate proxy-config"`,
			})
		}
		return targets, due, nil
	}
	ctx, cancel := context.WithTimeout(ctx, wireTimeout)
	defer cancel()
	targets, wireErr := c.wirer.Wire(ctx, policy, survey, granted)
	stranded, err := c.warnOfStranded(ctx, wiring.PolicyOf(policy), policy)
	if stranded {
		due = time.Now().Add(reminderInterval)
	}
	return targets, due, errors.Join(wireErr, err)
}

func (c *core) abandonTargets(ctx context.Context, ref compiled.Ref) (reconcile.Result, error) {
	name, err := wiring.ParsePolicy(ref.Namespace + "/" + ref.Name)
	if c.wirer == nil || err != nil {
		return reconcile.Result{}, err
	}
	ctx, cancel := context.WithTimeout(ctx, wireTimeout)
	defer cancel()
	stranded, err := c.warnOfStranded(ctx, name, nil)
	if err = errors.Join(err, c.wirer.Abandon(ctx, name)); err != nil || !stranded {
		return reconcile.Result{}, err
	}
	return reconcile.Result{RequeueAfter: reminderInterval}, nil
}

// warnOfStranded puts its events on the routes, since their policy is gone.
func (c *core) warnOfStranded(ctx context.Context, name wiring.Policy, current *v1alpha1.AuthPolicy) (found bool, err error) {
	routes, err := c.wirer.Stranded(ctx, name, current)
	for _, route := range routes {
		state := "was deleted, so this route denies every request"
		if current != nil {
			state = "was deleted, and this route still asks the new policy of that name, which does not list it"
		}
		c.announce(name.Ref(), route.Object, notice{corev1.EventTypeWarning, "PolicyDeleted", "Wire", fmt.Sprintf(
			"AuthPolicy %s %s. List the route in a policy's targetRefs, or open it to everyone with: %s", name.Name(), state, route.UnwireCommand())})
	}
	return len(routes) > 0, err
}
