//go:build e2e

package chart_test

import (
	"testing"

	corev1 "k8s.io/api/core/v1"
	rbacv1 "k8s.io/api/rbac/v1"
	apierrors "k8s.io/apimachinery/pkg/api/errors"
	metav1 "k8s.io/apimachinery/pkg/apis/meta/v1"
	"k8s.io/client-go/tools/clientcmd"
	"sigs.k8s.io/controller-runtime/pkg/client"

	"github.com/sealgate/sealgate/api/v1alpha1"
	"github.com/sealgate/sealgate/test/internal/expect"
)

// testRights makes real requests with each account's token.
func testRights(t *testing.T, c *cluster) {
	ctx := t.Context()
	named := func(namespace, name string) metav1.ObjectMeta {
		return metav1.ObjectMeta{Namespace: namespace, Name: name}
	}
	list := func(list client.ObjectList, namespace string) func(client.Client) error {
		return func(as client.Client) error { return as.List(ctx, list, client.InNamespace(namespace)) }
	}
	create := func(object client.Object) func(client.Client) error {
		return func(as client.Client) error { return as.Create(ctx, object.DeepCopyObject().(client.Object)) }
	}
	users := &corev1.Secret{ObjectMeta: named(c.namespace, "users")}

	operator, server := c.as(t, "sealgate-operator"), c.as(t, "sealgate-server")
	for _, test := range []struct {
		what             string
		do               func(client.Client) error
		operator, server bool
	}{
		{"list its own Secrets", list(&corev1.SecretList{}, c.namespace), true, true},
		{"create a Secret", create(&corev1.Secret{ObjectMeta: named(c.namespace, "new")}), true, false},
		{"replace a Secret", func(as client.Client) error { return as.Update(ctx, users.DeepCopy()) }, true, false},
		{"delete a Secret", func(as client.Client) error { return as.Delete(ctx, users) }, true, false},
		{"list an app's policies", list(&v1alpha1.AuthPolicyList{}, "apps"), true, false},
		{"list an app's Secrets", list(&corev1.SecretList{}, "apps"), false, false},
		{"list the Secrets of the namespace sealgate", list(&corev1.SecretList{}, "sealgate"), false, false},
		{"list all Secrets", list(&corev1.SecretList{}, ""), false, false},
		{"create an app's Secret", create(&corev1.Secret{ObjectMeta: named("apps", "new")}), false, false},
		{"create a pod", create(&corev1.Pod{ObjectMeta: named(c.namespace, "new")}), false, false},
		{"create a Role", create(&rbacv1.Role{ObjectMeta: named(c.namespace, "new")}), false, false},
		{"trust a domain", create(&v1alpha1.TrustedDomain{ObjectMeta: named(c.namespace, "new")}), false, false},
	} {
		check := func(account string, as client.Client, allowed bool) {
			if err := test.do(as); allowed && err != nil || !allowed && !apierrors.IsForbidden(err) {
				t.Errorf("may the %s %s? Want %v; the error is %v", account, test.what, allowed, err)
			}
		}
		check("operator", operator, test.operator)
		check("server", server, test.server)
	}
}

// as is a client whose writes are authorised, and then dropped.
func (c *cluster) as(t *testing.T, account string) client.Client {
	kubeconfig, err := c.ServiceAccountKubeconfig(c.namespace, account)
	expect.NoError(t, err)
	config, err := clientcmd.BuildConfigFromFlags("", kubeconfig)
	expect.NoError(t, err)
	as, err := client.New(config, client.Options{Scheme: c.Client.Scheme(), DryRun: new(true)})
	expect.NoError(t, err)
	return as
}
