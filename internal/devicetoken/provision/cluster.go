package provision

import (
	"context"
	"maps"

	corev1 "k8s.io/api/core/v1"
	apierrors "k8s.io/apimachinery/pkg/api/errors"
	metav1 "k8s.io/apimachinery/pkg/apis/meta/v1"
	coreclient "k8s.io/client-go/kubernetes/typed/core/v1"
	"k8s.io/client-go/util/retry"
)

// InCluster is a Secret in the namespace of Secrets.
type InCluster struct {
	Secrets coreclient.SecretInterface
	Name    string
}

func (c InCluster) get(ctx context.Context) (*corev1.Secret, error) {
	secret, err := c.Secrets.Get(ctx, c.Name, metav1.GetOptions{})
	if apierrors.IsNotFound(err) {
		return &corev1.Secret{ObjectMeta: metav1.ObjectMeta{Name: c.Name}}, nil
	}
	return secret, err
}

func (c InCluster) read(ctx context.Context) (Entries, error) {
	secret, err := c.Secrets.Get(ctx, c.Name, metav1.GetOptions{})
	if err != nil {
		return nil, err
	}
	return secret.Data, nil
}

func (c InCluster) update(ctx context.Context, edit func(Entries) error) error {
	raced := func(err error) bool { return apierrors.IsConflict(err) || apierrors.IsAlreadyExists(err) }
	return retry.OnError(retry.DefaultBackoff, raced, func() error {
		secret, err := c.get(ctx)
		if err != nil {
			return err
		}
		entries := Entries{}
		maps.Copy(entries, secret.Data)
		if err := edit(entries); err != nil {
			return err
		}
		if secret.Data = entries; secret.ResourceVersion == "" {
			_, err = c.Secrets.Create(ctx, secret, metav1.CreateOptions{})
		} else {
			_, err = c.Secrets.Update(ctx, secret, metav1.UpdateOptions{})
		}
		return err
	})
}
