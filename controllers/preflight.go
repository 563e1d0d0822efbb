package controllers

import (
	"context"
	"fmt"
	"net/url"
	"strings"
	"time"

	corev1 "k8s.io/api/core/v1"
	apierrors "k8s.io/apimachinery/pkg/api/errors"
	metav1 "k8s.io/apimachinery/pkg/apis/meta/v1"
	"k8s.io/client-go/metadata"
	"k8s.io/client-go/rest"

	"github.com/sealgate/sealgate/api/v1alpha1"
)

const preflightTimeout = 10 * time.Second

// preflight names a broken installation at once. The manager would retry for minutes.
func preflight(ctx context.Context, cluster *rest.Config, namespace string) error {
	ctx, cancel := context.WithTimeout(ctx, preflightTimeout)
	defer cancel()
	api, err := metadata.NewForConfig(cluster)
	if err != nil {
		return fmt.Errorf("the cluster's configuration is unusable: %w; check KUBECONFIG", err)
	}
	one := metav1.ListOptions{Limit: 1}

	for _, plural := range []string{"keystores", "devicepolicies", "realms", "trusteddomains", "authpolicies"} {
		resource := v1alpha1.GroupVersion.WithResource(plural)
		switch _, err := api.Resource(resource).List(ctx, one); {
		case apierrors.IsNotFound(err):
			return fmt.Errorf("the cluster has no CRD %s: run kubectl apply -f config/crd", resource.GroupResource())
		case err != nil:
			return explain(cluster, err)
		}
	}

	switch _, err := api.Resource(corev1.SchemeGroupVersion.WithResource("namespaces")).Get(ctx, namespace, metav1.GetOptions{}); {
	case apierrors.IsNotFound(err):
		return fmt.Errorf("there is no namespace %s: create it, or correct --namespace", namespace)
	case apierrors.IsForbidden(err):
		return fmt.Errorf("namespace %s is missing, or the operator has no Role there: correct --namespace, or apply config/rbac to it", namespace)
	case err != nil:
		return explain(cluster, err)
	}
	if _, err := api.Resource(corev1.SchemeGroupVersion.WithResource("secrets")).Namespace(namespace).List(ctx, one); err != nil {
		return explain(cluster, err)
	}
	return nil
}

func explain(cluster *rest.Config, err error) error {
	host := strings.TrimSuffix(cluster.Host, "/")
	if parsed, err := url.Parse(host); err == nil && parsed.User != nil {
		host = parsed.Redacted()
	}
	switch {
	case apierrors.IsForbidden(err):
		return fmt.Errorf("%w: run kubectl apply -f config/rbac, and use its ServiceAccount", err)
	case apierrors.IsUnauthorized(err):
		return fmt.Errorf("the cluster at %s refuses the operator's credentials: check KUBECONFIG", host)
	}
	return fmt.Errorf("cannot reach the cluster at %s: %w; check KUBECONFIG", host, err)
}
