package explain

import (
	"context"
	"fmt"
	"slices"
	"strings"
	"time"

	metav1 "k8s.io/apimachinery/pkg/apis/meta/v1"
	corev1client "k8s.io/client-go/kubernetes/typed/core/v1"
	"k8s.io/client-go/rest"

	"github.com/sealgate/sealgate/authserver/internal/snapshot"
	"github.com/sealgate/sealgate/internal/compile"
	"github.com/sealgate/sealgate/internal/compiled"
	"github.com/sealgate/sealgate/internal/manifest"
)

// Config is a configuration to ask about.
type Config struct{ snapshot *snapshot.Snapshot }

func newConfig(change compiled.Change) Config {
	holder := snapshot.NewHolder()
	holder.Apply(change)
	return Config{holder.Current()}
}

// FromFiles compiles a file or a folder, and refuses what "serve --config" would.
// Its keys are made up, and nothing is written.
func FromFiles(path, namespace string, now time.Time) (Config, error) {
	set, errs := manifest.Merge(manifest.ParsePaths([]string{path}, strings.NewReader(""), namespace), namespace, nil)
	if errs = slices.Concat(errs, set.RequireRealm(path), set.CheckWithoutCluster(now)); len(errs) > 0 {
		return Config{}, fmt.Errorf("the configuration in %s cannot be used:\n%w", path, errs.Sorted())
	}
	_, change := compile.NewCatalog(namespace).Sync(set.Resources, now)
	return newConfig(change), nil
}

// FromCluster reads the compiled Secrets, as a server does. So after a broken
// edit it has the last good version.
func FromCluster(ctx context.Context, cluster *rest.Config, namespace string) (Config, error) {
	client, err := corev1client.NewForConfig(cluster)
	if err != nil {
		return Config{}, err
	}
	secrets, err := client.Secrets(namespace).List(ctx, metav1.ListOptions{FieldSelector: "type=" + compiled.SecretType, TimeoutSeconds: new(int64(30))})
	if err != nil {
		return Config{}, fmt.Errorf("cannot list the compiled Secrets in namespace %s: %w; to read manifests instead, give --config", namespace, err)
	}
	var change compiled.Change
	for _, secret := range secrets.Items {
		if _, ours := compiled.ParseSecretName(secret.Name); !ours {
			continue
		}
		object, err := compiled.Decode(secret.Name, secret.Data)
		if err != nil {
			return Config{}, fmt.Errorf("cannot read Secret %s/%s: %w", namespace, secret.Name, err)
		}
		change.Put = append(change.Put, object)
	}
	config := newConfig(change)
	if config.snapshot.Realm == nil {
		return Config{}, fmt.Errorf("no Realm is in force in namespace %s: check --namespace, and that the operator runs", namespace)
	}
	return config, nil
}
