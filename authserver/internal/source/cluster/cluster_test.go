package cluster

import (
	"encoding/json"
	"fmt"
	"log/slog"
	"net/http"
	"net/http/httptest"
	"strconv"
	"testing"

	corev1 "k8s.io/api/core/v1"
	metav1 "k8s.io/apimachinery/pkg/apis/meta/v1"
	"k8s.io/apimachinery/pkg/watch"
	"k8s.io/client-go/rest"

	"github.com/sealgate/sealgate/internal/compiled"
)

// stream is an API server with one watch, which begins with all that there is.
type stream struct {
	events  chan map[string]any
	version int
}

func (s *stream) ServeHTTP(w http.ResponseWriter, r *http.Request) {
	w.Header().Set("Content-Type", "application/json")
	for {
		select {
		case <-r.Context().Done():
			return
		case event := <-s.events:
			_ = json.NewEncoder(w).Encode(event)
			_ = http.NewResponseController(w).Flush()
		}
	}
}

func (s *stream) send(kind watch.EventType, secret corev1.Secret) {
	s.version++
	secret.APIVersion, secret.Kind, secret.Namespace, secret.ResourceVersion = "v1", "Secret", "sealgate", strconv.Itoa(s.version)
	s.events <- map[string]any{"type": kind, "object": secret}
}

func secretOf(name string) corev1.Secret {
	policy := &compiled.AuthPolicy{Namespace: "shop", Name: name}
	return corev1.Secret{ObjectMeta: metav1.ObjectMeta{Name: policy.Ref().SecretName()}, Data: compiled.Encode(policy)}
}

func TestEverythingComesAtOnceAndThenOnlyWhatChanged(t *testing.T) {
	api := &stream{events: make(chan map[string]any)}
	server := httptest.NewServer(api)
	t.Cleanup(server.Close)
	var last compiled.Change
	applied := make(chan string, 100)
	source, err := Open(Options{
		Cluster: &rest.Config{Host: server.URL}, Namespace: "sealgate", Logger: slog.New(slog.DiscardHandler),
		Apply: func(change compiled.Change) { last = change },
		Report: func(problems int) {
			applied <- fmt.Sprintf("%d put, %d deleted, %d unreadable", len(last.Put), len(last.Delete), problems)
		},
	})
	if err != nil {
		t.Fatal(err)
	}
	go func() { _ = source.Run(t.Context()) }()
	expect := func(want string) {
		t.Helper()
		if got := <-applied; got != want {
			t.Fatalf("%s, want %s", got, want)
		}
	}

	for i := range 50 {
		api.send(watch.Added, secretOf(fmt.Sprint("app-", i)))
	}
	api.send(watch.Bookmark, corev1.Secret{ObjectMeta: metav1.ObjectMeta{Annotations: map[string]string{metav1.InitialEventsAnnotationKey: "true"}}})
	expect("50 put, 0 deleted, 0 unreadable")

	api.send(watch.Modified, secretOf("app-1"))
	expect("1 put, 0 deleted, 0 unreadable")
	damaged := secretOf("app-2")
	damaged.Data = nil
	api.send(watch.Modified, damaged)
	expect("0 put, 0 deleted, 1 unreadable")
	api.send(watch.Deleted, damaged)
	expect("0 put, 1 deleted, 0 unreadable")
}
