package wirer

import (
	"context"
	"encoding/json"
	"fmt"

	apierrors "k8s.io/apimachinery/pkg/api/errors"
	metav1 "k8s.io/apimachinery/pkg/apis/meta/v1"
	"k8s.io/apimachinery/pkg/types"
	"k8s.io/client-go/dynamic"
	"k8s.io/client-go/util/retry"
	"sigs.k8s.io/controller-runtime/pkg/client"

	"github.com/sealgate/sealgate/api/v1alpha1"
	"github.com/sealgate/sealgate/controllers/wiring"
	"github.com/sealgate/sealgate/controllers/wiring/ingressnginx"
	"github.com/sealgate/sealgate/controllers/wiring/routes"
	"github.com/sealgate/sealgate/controllers/wiring/traefik"
)

// UnwireOptions are those of "sealgate unwire".
type UnwireOptions struct {
	// Force goes ahead though a policy lists the target.
	Force bool
	// DryRun stops before the write.
	DryRun bool
}

// Unwire opens a target, and returns the policy that it was wired to. It needs
// no operator, and rights in the target's namespace only.
func Unwire(ctx context.Context, api dynamic.Interface, target wiring.Target, options UnwireOptions) (wiredTo wiring.Policy, err error) {
	if !options.Force {
		if err := checkUnlisted(ctx, api, target); err != nil {
			return wiring.Policy{}, err
		}
	}
	kind, name := routes.LockName(target)
	err = retry.RetryOnConflict(retry.DefaultRetry, func() error {
		lock, err := api.Resource(kind.GroupVersionResource).Namespace(target.Namespace).Get(ctx, name, metav1.GetOptions{})
		if client.IgnoreNotFound(err) != nil {
			return err
		}
		switch wiredTo = routes.MarkOn(lock).Policy; {
		case err != nil && kind == wiring.Ingress:
			return fmt.Errorf("there is no %s: correct its name, or --namespace", target)
		case wiredTo.IsZero():
			return fmt.Errorf("the operator has not wired %s, so there is nothing to remove", target)
		case options.DryRun:
			return nil
		}
		return unlock(ctx, api, target, lock)
	})
	return wiredTo, err
}

func checkUnlisted(ctx context.Context, api dynamic.Interface, target wiring.Target) error {
	list, err := api.Resource(v1alpha1.GroupVersion.WithResource("authpolicies")).Namespace(target.Namespace).List(ctx, metav1.ListOptions{})
	if apierrors.IsNotFound(err) {
		// Sealgate's CRDs are gone.
		return nil
	} else if err != nil {
		return err
	}
	for i := range list.Items {
		policy, err := wiring.Decode[v1alpha1.AuthPolicy](&list.Items[i])
		if err != nil {
			return err
		}
		if target.ListedBy(policy) {
			return fmt.Errorf("AuthPolicy %s lists %s, so the operator would wire it again: remove it from the policy's targetRefs, or pass --force if no operator is wiring", policy.Name, target)
		}
	}
	return nil
}

// unlock opens a target, unless its lock has changed since it was read.
//
// An Ingress gets a merge patch. An empty apply would leave the annotations that
// a restored backup or an exported manifest has come to own too, and would take
// the team's own middlewares along with Sealgate's.
func unlock(ctx context.Context, api dynamic.Interface, target wiring.Target, lock wiring.Stored) error {
	if target.Kind == wiring.HTTPRoute {
		return remove(ctx, api, wiring.SecurityPolicy, lock)
	}
	current, wiredTo := lock.GetAnnotations(), routes.MarkOn(lock).Policy
	changes := wiring.Fields{routes.WiredToAnnotation: nil, routes.WiredToUIDAnnotation: nil}
	for _, key := range ingressnginx.Unwire(current, wiredTo) {
		changes[key] = nil
	}
	if rest, wired := traefik.Unwire(current[traefik.MiddlewaresAnnotation], wiredTo); wired && rest != "" {
		changes[traefik.MiddlewaresAnnotation] = rest
	} else if wired {
		changes[traefik.MiddlewaresAnnotation] = nil
	}
	patch, err := json.Marshal(wiring.Fields{"metadata": wiring.Fields{"resourceVersion": lock.GetResourceVersion(), "annotations": changes}})
	if err == nil {
		_, err = api.Resource(wiring.Ingress.GroupVersionResource).Namespace(target.Namespace).
			Patch(ctx, target.Name, types.MergePatchType, patch, metav1.PatchOptions{FieldManager: fieldManager})
	}
	return client.IgnoreNotFound(err)
}
