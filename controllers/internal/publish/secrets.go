package publish

import (
	"context"
	"errors"
	"fmt"

	corev1 "k8s.io/api/core/v1"
	apierrors "k8s.io/apimachinery/pkg/api/errors"
	metav1 "k8s.io/apimachinery/pkg/apis/meta/v1"
	"sigs.k8s.io/controller-runtime/pkg/client"

	"github.com/sealgate/sealgate/internal/compile"
	"github.com/sealgate/sealgate/internal/compiled"
)

// secrets reads and writes the Secrets of Sealgate's namespace.
type secrets struct {
	namespace string
	cached    client.Client
	live      client.Reader
}

// get returns nil if ref has no Secret.
func (s secrets) get(ctx context.Context, reader client.Reader, ref compiled.Ref) (*corev1.Secret, error) {
	var secret corev1.Secret
	if err := reader.Get(ctx, client.ObjectKey{Namespace: s.namespace, Name: ref.SecretName()}, &secret); err != nil {
		return nil, client.IgnoreNotFound(err)
	}
	return &secret, nil
}

// put replaces stored, which may be nil, unless it has changed since it was read.
func (s secrets) put(ctx context.Context, stored *corev1.Secret, result compile.Result) error {
	if holds(stored, result.Object) {
		return nil
	}
	if stored == nil {
		return s.create(ctx, result.Object)
	}
	if !isOurs(stored) {
		return refusal{errors.New("a Secret of that name exists and is not Sealgate's: delete it, or rename this resource")}
	}
	resourceIsGone := result.Object == nil && len(result.Problems) == 0
	if _, err := compiled.Decode(stored.Name, stored.Data); errors.Is(err, compiled.ErrNewerFormat) && !resourceIsGone {
		return refusal{fmt.Errorf("%w, or delete the Secret to have it compiled afresh", err)}
	}
	if result.Object != nil && isUpdatable(stored) {
		return classify(s.cached.Update(ctx, fill(stored.DeepCopy(), result.Object)))
	}
	if err := s.delete(ctx, stored); err != nil || result.Object == nil {
		return err
	}
	return s.create(ctx, result.Object)
}

func (s secrets) create(ctx context.Context, object compiled.Object) error {
	secret := &corev1.Secret{
		ObjectMeta: metav1.ObjectMeta{Namespace: s.namespace, Name: object.Ref().SecretName()},
		Type:       compiled.SecretType,
	}
	return classify(s.cached.Create(ctx, fill(secret, object)))
}

func (s secrets) delete(ctx context.Context, stored *corev1.Secret) error {
	if stored.DeletionTimestamp == nil {
		err := s.cached.Delete(ctx, stored.DeepCopy(), client.Preconditions{UID: &stored.UID, ResourceVersion: &stored.ResourceVersion})
		if client.IgnoreNotFound(err) != nil {
			return classify(err)
		}
	}
	// The servers go on reading it, so its hosts are not free yet.
	if len(stored.Finalizers) > 0 {
		return refusal{fmt.Errorf("the finalizer %s keeps it from being deleted: remove that", stored.Finalizers[0])}
	}
	return nil
}

func fill(secret *corev1.Secret, object compiled.Object) *corev1.Secret {
	metav1.SetMetaDataLabel(&secret.ObjectMeta, managedByLabel, managedByValue)
	secret.Data = compiled.Encode(object)
	return secret
}

// classify marks the replies that rule out a write. A conflict is not among
// them: the client retries by itself, and may have run into its own first attempt.
func classify(err error) error {
	if apierrors.IsForbidden(err) || apierrors.IsUnauthorized(err) || apierrors.IsInvalid(err) ||
		apierrors.IsBadRequest(err) || apierrors.IsRequestEntityTooLargeError(err) {
		return refusal{err}
	}
	return err
}
