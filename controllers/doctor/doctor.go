// Package doctor reads a cluster and says what is wrong with Sealgate there.
//
// A status is only what the operator last saw, and the operator may be down. So
// keys are judged by the compiled Secrets, and wiring by the routes themselves.
package doctor

import (
	"slices"
	"time"

	"github.com/sealgate/sealgate/api/v1alpha1"
	"github.com/sealgate/sealgate/controllers/wiring"
	"github.com/sealgate/sealgate/internal/compiled"
)

// Options describe the installation.
type Options struct {
	// Service is the one that the operator points proxies at. It is required.
	Service wiring.Service
	// ExternalPortal says that no Ingress or HTTPRoute is meant to serve the portal's host.
	ExternalPortal bool
}

// examination is a cluster at one moment. Its methods only read.
type examination struct {
	*Cluster
	Options
	now time.Time
}

// Examine is a pure function of its arguments. Causes come before their effects in the report.
func Examine(cluster *Cluster, options Options, now time.Time) Report {
	e := examination{cluster, options, now}
	report := Report{Resources: len(e.resources), Routes: len(e.routes)}
	if home := e.otherHome(); home != "" {
		// Everything else would be judged against the wrong Secrets.
		report.Findings = []Finding{problem("Sealgate is in namespace %s, not in %s", home, e.Service.Namespace()).
			fix("run this again with --namespace %s", home)}
		return report
	}
	report.Findings = slices.Concat(e.realmKey(), e.operator(), e.servers(), e.realm(), e.keys(), e.conditions(), e.compiledSecrets(), e.policyReach(), e.wiring())
	return report
}

// otherHome is the namespace of a Realm that an operator has accepted, if there is none in ours.
func (e examination) otherHome() string {
	if e.resource(compiled.RealmRef()) != nil {
		return ""
	}
	for _, r := range e.resources {
		if ready := r.ready(); r.Kind == compiled.KindRealm && ready != nil && ready.Reason != string(v1alpha1.ReasonWrongNamespace) {
			return r.Namespace
		}
	}
	return ""
}
