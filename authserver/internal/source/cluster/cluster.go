// Package cluster follows the compiled Secrets in Sealgate's namespace.
package cluster

import (
	"context"
	"errors"
	"fmt"
	"log/slog"
	"sync"

	corev1 "k8s.io/api/core/v1"
	metav1 "k8s.io/apimachinery/pkg/apis/meta/v1"
	"k8s.io/apimachinery/pkg/fields"
	corev1client "k8s.io/client-go/kubernetes/typed/core/v1"
	"k8s.io/client-go/rest"
	"k8s.io/client-go/tools/cache"

	"github.com/sealgate/sealgate/internal/compiled"
)

// Options configures a Source.
type Options struct {
	Cluster   *rest.Config
	Namespace string
	Logger    *slog.Logger
	// Apply first gets everything at once, and then each change.
	Apply func(compiled.Change)
	// Report gets the number of Secrets that cannot be read.
	Report func(problems int)
}

// Source only ever lists and watches.
type Source struct {
	Options
	informer cache.SharedInformer
	changed  chan struct{}

	mu sync.Mutex
	// pending holds nil for what is gone.
	pending    map[compiled.Ref]compiled.Object
	unreadable map[compiled.Ref]bool
}

// Open does not contact the cluster.
func Open(options Options) (*Source, error) {
	client, err := corev1client.NewForConfig(options.Cluster)
	if err != nil {
		return nil, err
	}
	secrets := cache.NewListWatchFromClient(client.RESTClient(), "secrets", options.Namespace, fields.OneTermEqualSelector("type", compiled.SecretType))
	s := &Source{
		Options:    options,
		informer:   cache.NewSharedInformer(secrets, &corev1.Secret{}, 0),
		changed:    make(chan struct{}, 1),
		pending:    map[compiled.Ref]compiled.Object{},
		unreadable: map[compiled.Ref]bool{},
	}
	return s, errors.Join(s.informer.SetTransform(decode), s.informer.SetWatchErrorHandler(func(_ *cache.Reflector, err error) {
		s.Logger.Warn("cannot watch the compiled Secrets; what was read stays in force", "namespace", s.Namespace, "error", err)
	}))
}

// Run follows the Secrets until ctx ends. It outlasts an API server that is down.
func (s *Source) Run(ctx context.Context) error {
	registration, err := s.informer.AddEventHandler(cache.ResourceEventHandlerFuncs{
		AddFunc:    s.put,
		UpdateFunc: func(_, secret any) { s.put(secret) },
		DeleteFunc: s.remove,
	})
	if err != nil {
		return fmt.Errorf("watch the compiled Secrets: %w", err)
	}
	go s.informer.RunWithContext(ctx)
	if !cache.WaitForCacheSync(ctx.Done(), registration.HasSynced) {
		return nil
	}
	for {
		s.flush()
		select {
		case <-ctx.Done():
			return nil
		case <-s.changed:
		}
	}
}

// decoded is what the informer keeps of a Secret. It shares its object with the
// snapshot, where the Secret itself would double what a policy takes in memory.
type decoded struct {
	metav1.ObjectMeta
	object compiled.Object
	err    error
}

// decode may be given its own result.
func decode(item any) (any, error) {
	secret, ok := item.(*corev1.Secret)
	if !ok {
		return item, nil
	}
	object, err := compiled.Decode(secret.Name, secret.Data)
	return &decoded{metav1.ObjectMeta{Namespace: secret.Namespace, Name: secret.Name, ResourceVersion: secret.ResourceVersion}, object, err}, nil
}

func (s *Source) put(item any) {
	secret := item.(*decoded)
	ref, ok := compiled.ParseSecretName(secret.Name)
	if !ok {
		return
	}
	if secret.err != nil {
		s.Logger.Error("ignored a compiled Secret; its last good version stays in force", "secret", secret.Name, "error", secret.err)
	}
	s.record(ref, secret.object, secret.err)
}

func (s *Source) remove(item any) {
	name, err := cache.DeletionHandlingObjectToName(item)
	if ref, ok := compiled.ParseSecretName(name.Name); err == nil && ok {
		s.record(ref, nil, nil)
	}
}

func (s *Source) record(ref compiled.Ref, object compiled.Object, err error) {
	s.mu.Lock()
	defer s.mu.Unlock()
	if err != nil {
		s.unreadable[ref] = true
	} else {
		s.pending[ref] = object
		delete(s.unreadable, ref)
	}
	select {
	case s.changed <- struct{}{}:
	default:
	}
}

// flush applies what has gathered as one change, so that a burst costs one snapshot.
func (s *Source) flush() {
	var change compiled.Change
	s.mu.Lock()
	for ref, object := range s.pending {
		if object == nil {
			change.Delete = append(change.Delete, ref)
		} else {
			change.Put = append(change.Put, object)
		}
	}
	clear(s.pending)
	// A signal for what has just been taken would cost an empty change.
	select {
	case <-s.changed:
	default:
	}
	problems := len(s.unreadable)
	s.mu.Unlock()
	s.Apply(change)
	s.Report(problems)
}
