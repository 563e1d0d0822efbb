// Package controlplane runs a real etcd and kube-apiserver on loopback for tests,
// with RBAC on and Sealgate's CRDs installed. There is no kubelet and no garbage
// collector, so a deleted namespace never goes away. Nothing here reads the
// user's own kubeconfig.
package controlplane

import (
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"testing"
	"time"

	"github.com/go-logr/logr"
	"k8s.io/apimachinery/pkg/runtime"
	clientgoscheme "k8s.io/client-go/kubernetes/scheme"
	"k8s.io/client-go/rest"
	"sigs.k8s.io/controller-runtime/pkg/client"
	"sigs.k8s.io/controller-runtime/pkg/envtest"
	ctrllog "sigs.k8s.io/controller-runtime/pkg/log"

	"github.com/sealgate/sealgate/api/v1alpha1"
)

// patience bounds each step of starting and stopping, on however busy a machine.
const patience = 2 * time.Minute

// ControlPlane is a running API server.
type ControlPlane struct {
	// Kubeconfig is the path of a cluster admin's kubeconfig.
	Kubeconfig string
	// Config is the same admin's client configuration.
	Config *rest.Config
	// Client reads live, as the admin, and knows the built-in kinds and Sealgate's.
	Client client.WithWatch
	// Root is the top folder of the checkout.
	Root string

	env *envtest.Environment
	dir string
}

// New starts a control plane that stops when the test ends.
func New(t testing.TB) *ControlPlane {
	t.Helper()
	return forTest(t, true)
}

// NewBare is New without the CRDs, for a test that installs them itself.
func NewBare(t testing.TB) *ControlPlane {
	t.Helper()
	return forTest(t, false)
}

func forTest(t testing.TB, withCRDs bool) *ControlPlane {
	t.Helper()
	plane, err := launch(withCRDs)
	if err != nil {
		t.Fatal(err)
	}
	t.Cleanup(func() {
		if err := plane.Stop(); err != nil {
			t.Error(err)
		}
	})
	return plane
}

// Start starts a control plane for a TestMain, which must call Stop.
func Start() (*ControlPlane, error) { return launch(true) }

func launch(withCRDs bool) (*ControlPlane, error) {
	// Without a logger, controller-runtime prints a stack trace after 30 seconds.
	ctrllog.SetLogger(logr.Discard())
	root, err := checkoutRoot()
	if err != nil {
		return nil, err
	}
	binaries, err := findBinaries(root)
	if err != nil {
		return nil, err
	}
	dir, err := os.MkdirTemp("", "sealgate-controlplane-")
	if err != nil {
		return nil, err
	}
	plane := &ControlPlane{Root: root, Kubeconfig: filepath.Join(dir, "admin.kubeconfig"), env: environment(root, binaries), dir: dir}
	if !withCRDs {
		plane.env.CRDDirectoryPaths = nil
	}
	if err := plane.start(); err != nil {
		return nil, errors.Join(fmt.Errorf("starting the control plane from %s: %w", binaries, err), plane.Stop())
	}
	return plane, nil
}

func environment(root, binaries string) *envtest.Environment {
	apiServer := &envtest.APIServer{Path: filepath.Join(binaries, "kube-apiserver")}
	// Left alone, the API server looks for a default route and advertises that address.
	apiServer.Configure().
		Set("advertise-address", "127.0.0.1").
		Set("endpoint-reconciler-type", "none").
		// Otherwise it waits a minute for open watches when it is stopped.
		Set("shutdown-send-retry-after", "true").
		Set("authorization-mode", "RBAC")
	return &envtest.Environment{
		// Said outright, or USE_EXISTING_CLUSTER would aim the tests at a real cluster.
		UseExistingCluster: new(false),
		ControlPlane: envtest.ControlPlane{
			APIServer:   apiServer,
			Etcd:        &envtest.Etcd{Path: filepath.Join(binaries, "etcd")},
			KubectlPath: filepath.Join(binaries, "kubectl"),
		},
		CRDDirectoryPaths:        []string{filepath.Join(root, "config", "crd")},
		ErrorIfCRDPathMissing:    true,
		CRDInstallOptions:        envtest.CRDInstallOptions{MaxTime: patience},
		ControlPlaneStartTimeout: patience,
		ControlPlaneStopTimeout:  patience,
	}
}

func (p *ControlPlane) start() (err error) {
	if p.Config, err = p.env.Start(); err != nil {
		return err
	}
	scheme := runtime.NewScheme()
	if err := errors.Join(clientgoscheme.AddToScheme(scheme), v1alpha1.AddToScheme(scheme)); err != nil {
		return err
	}
	if p.Client, err = client.NewWithWatch(p.Config, client.Options{Scheme: scheme}); err != nil {
		return err
	}
	return os.WriteFile(p.Kubeconfig, p.env.KubeConfig, 0o600)
}

// StopAPIServer ends the API server for good.
func (p *ControlPlane) StopAPIServer() error { return p.env.ControlPlane.APIServer.Stop() }

// Stop ends both processes and removes their files.
func (p *ControlPlane) Stop() error {
	return errors.Join(p.env.Stop(), os.RemoveAll(p.dir))
}
