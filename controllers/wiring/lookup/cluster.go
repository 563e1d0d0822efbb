package lookup

import (
	"context"
	"fmt"
	"time"

	apierrors "k8s.io/apimachinery/pkg/api/errors"
	"k8s.io/apimachinery/pkg/api/meta"
	"k8s.io/apimachinery/pkg/runtime"
	"k8s.io/client-go/rest"
	"sigs.k8s.io/controller-runtime/pkg/client"

	"github.com/sealgate/sealgate/api/v1alpha1"
	"github.com/sealgate/sealgate/controllers/wiring"
)

type cluster struct {
	reader    client.Reader
	namespace string
}

// Cluster reads from a cluster. Namespace is Sealgate's own.
func Cluster(config *rest.Config, namespace string) (Source, error) {
	config = rest.CopyConfig(config)
	config.Timeout = 15 * time.Second
	scheme := runtime.NewScheme()
	if err := v1alpha1.AddToScheme(scheme); err != nil {
		return nil, err
	}
	reader, err := client.New(config, client.Options{Scheme: scheme})
	if err != nil {
		return nil, unreadable(err)
	}
	return cluster{reader, namespace}, nil
}

func (c cluster) Site(ctx context.Context, name wiring.Policy) (wiring.Site, error) {
	// A named policy needs rights in its own namespace only.
	var list v1alpha1.AuthPolicyList
	if err := c.reader.List(ctx, &list, client.InNamespace(name.Namespace())); err != nil {
		return wiring.Site{}, unreadable(err)
	}
	var policies []*v1alpha1.AuthPolicy
	for i := range list.Items {
		policies = append(policies, &list.Items[i])
	}
	policy, err := choose(policies, name)
	if err != nil {
		return wiring.Site{}, err
	}
	return grantedSite(policy)
}

// grantedSite goes by the status: the spec may claim another team's host, and
// the proxy would then take that host's traffic away from its owner.
func grantedSite(policy *v1alpha1.AuthPolicy) (wiring.Site, error) {
	ready := meta.FindStatusCondition(policy.Status.Conditions, v1alpha1.ConditionReady)
	switch {
	case ready == nil || policy.Status.ObservedGeneration != policy.Generation:
		return wiring.Site{}, fmt.Errorf("the operator has not yet granted AuthPolicy %s its hosts: try again once it has, or give --host", nameOf(policy))
	case len(policy.Status.Hosts) == 0:
		return wiring.Site{}, fmt.Errorf("AuthPolicy %s holds no host: %s", nameOf(policy), ready.Message)
	}
	return siteOf(policy, policy.Status.Hosts)
}

func (c cluster) PortalHost(ctx context.Context) (wiring.Host, error) {
	var realm v1alpha1.Realm
	err := c.reader.Get(ctx, client.ObjectKey{Namespace: c.namespace, Name: v1alpha1.RealmName}, &realm)
	if apierrors.IsNotFound(err) {
		return wiring.Host{}, errNoRealm(c.namespace)
	} else if err != nil {
		return wiring.Host{}, unreadable(err)
	}
	return wiring.PortalHostOf(&realm)
}

func unreadable(err error) error {
	return fmt.Errorf("cannot read Sealgate's resources from the cluster (--config and --host work without one): %w", err)
}
