package publish_test

import (
	"context"
	"errors"
	"testing"
	"time"

	corev1 "k8s.io/api/core/v1"
	apierrors "k8s.io/apimachinery/pkg/api/errors"
	metav1 "k8s.io/apimachinery/pkg/apis/meta/v1"
	"sigs.k8s.io/controller-runtime/pkg/client"
	"sigs.k8s.io/controller-runtime/pkg/client/fake"

	"github.com/sealgate/sealgate/api/v1alpha1"
	"github.com/sealgate/sealgate/controllers/internal/publish"
	"github.com/sealgate/sealgate/internal/compile"
	"github.com/sealgate/sealgate/internal/compiled"
)

// These tests cover faults that a real API server does not show on demand.

const home = "sealgate"

var epoch = time.Date(2030, 1, 1, 0, 0, 0, 0, time.UTC)

// faulty fails the next create, before or after it takes effect.
type faulty struct {
	client.Client
	before, after error
}

func (f *faulty) Create(ctx context.Context, object client.Object, options ...client.CreateOption) error {
	before, after := f.before, f.after
	f.before, f.after = nil, nil
	if before != nil {
		return before
	}
	return errors.Join(f.Client.Create(ctx, object, options...), after)
}

type leader struct {
	*publish.Publisher
	t   *testing.T
	api *faulty
}

func newAPI() *faulty { return &faulty{Client: fake.NewClientBuilder().Build()} }

func newLeader(t *testing.T, api *faulty) leader {
	l := leader{publish.New(home, api, api, func(compiled.Ref, compiled.Object, []compiled.Ref) {}), t, api}
	if _, err := l.Load(t.Context()); err != nil {
		t.Fatal(err)
	}
	return l
}

func (l leader) publish(ref compiled.Ref, compiler func(*compile.Catalog) compile.Result) publish.Outcome {
	outcome, err := l.Publish(l.t.Context(), ref, func(_ context.Context, _ client.Reader, catalog *compile.Catalog) (compile.Result, error) {
		return compiler(catalog), nil
	})
	if err != nil {
		l.t.Fatal(err)
	}
	return outcome
}

func (l leader) keys(now time.Time) publish.Outcome {
	store := &v1alpha1.KeyStore{Spec: v1alpha1.KeyStoreSpec{RotationInterval: metav1.Duration{Duration: time.Hour}, Keys: 3}}
	store.Namespace, store.Name = home, "keys"
	return l.publish(compiled.Ref{Kind: compiled.KindKeyStore, Name: store.Name}, func(c *compile.Catalog) compile.Result { return c.KeyStore(store, now) })
}

func (l leader) trust() leader {
	domain := &v1alpha1.TrustedDomain{Spec: v1alpha1.TrustedDomainSpec{Domain: "example.com", AllowedNamespaces: []string{"*"}}}
	domain.Namespace, domain.Name = home, "example"
	l.publish(compiled.Ref{Kind: compiled.KindTrustedDomain, Name: domain.Name}, func(c *compile.Catalog) compile.Result { return c.TrustedDomain(domain) })
	return l
}

func policyIn(namespace string) compiled.Ref {
	return compiled.Ref{Kind: compiled.KindAuthPolicy, Namespace: namespace, Name: "web"}
}

// claim reports whether a namespace's policy got the host that they all want.
func (l leader) claim(namespace string) bool {
	policy := &v1alpha1.AuthPolicy{Spec: v1alpha1.AuthPolicySpec{Hosts: []string{"app.example.com"}, Rules: []v1alpha1.Rule{{Public: true}}}}
	policy.Namespace, policy.Name = namespace, "web"
	outcome := l.publish(policyIn(namespace), func(c *compile.Catalog) compile.Result { return c.AuthPolicy(policy) })
	inForce, ok := outcome.InForce.(*compiled.AuthPolicy)
	return ok && len(inForce.Hosts) > 0
}

func (l leader) secret(ref compiled.Ref) *corev1.Secret {
	var secret corev1.Secret
	if err := l.api.Get(l.t.Context(), client.ObjectKey{Namespace: home, Name: ref.SecretName()}, &secret); err != nil {
		l.t.Fatal(err)
	}
	return &secret
}

func TestLostReplyKeepsTheKeysThatServersMayHave(t *testing.T) {
	l := newLeader(t, newAPI())
	l.api.after = context.DeadlineExceeded
	failed := l.keys(epoch)
	if failed.WriteErr == nil || failed.InForce != nil {
		t.Fatalf("a write with no reply counted as done: %v", failed.WriteErr)
	}
	if retried := l.keys(epoch); retried.WriteErr != nil || !compiled.Equal(retried.InForce, failed.Object) {
		t.Errorf("the retry drew other keys, or failed: %v", retried.WriteErr)
	}
}

func TestFailedClaim(t *testing.T) {
	forbidden := apierrors.NewForbidden(corev1.Resource("secrets"), "", errors.New("over quota"))
	for name, test := range map[string]struct {
		before, after error
		rivalWins     bool
	}{
		"landed with no reply": {after: context.DeadlineExceeded},
		"may land yet":         {before: context.DeadlineExceeded},
		"refused":              {before: forbidden, rivalWins: true},
	} {
		t.Run(name, func(t *testing.T) {
			l := newLeader(t, newAPI()).trust()
			l.api.before, l.api.after = test.before, test.after
			if l.claim("red") {
				t.Fatal("a failed write counted as done")
			}
			if rival, first := l.claim("blue"), l.claim("red"); rival != test.rivalWins || first == rival {
				t.Errorf("the rival has the host: %v; the first claimant has it: %v", rival, first)
			}
		})
	}
}

func TestLateWriteOfThePreviousLeaderIsAdopted(t *testing.T) {
	previous := newLeader(t, newAPI())
	previous.keys(epoch)
	next := newLeader(t, previous.api)
	late := previous.keys(epoch.Add(time.Hour))
	if outcome := next.keys(epoch.Add(time.Hour)); !compiled.Equal(outcome.InForce, late.InForce) || outcome.Repaired != publish.Intact {
		t.Error("the new leader replaced a key that had been published")
	}
}

func TestHostIsHeldUntilItsSecretIsReallyGone(t *testing.T) {
	l := newLeader(t, newAPI()).trust()
	l.claim("red")
	removeWith := func(finalizers ...string) error {
		secret := l.secret(policyIn("red"))
		secret.Finalizers = finalizers
		if err := l.api.Update(t.Context(), secret); err != nil {
			t.Fatal(err)
		}
		return l.publish(policyIn("red"), func(*compile.Catalog) compile.Result { return compile.Result{Ref: policyIn("red")} }).WriteErr
	}
	if err := removeWith("example.com/backup"); !publish.IsRefusal(err) || l.claim("blue") {
		t.Errorf("the host was freed while the servers still see its holder: %v", err)
	}
	if err := removeWith(); err != nil || !l.claim("blue") {
		t.Errorf("the host was not freed: %v", err)
	}
}
