package doctor

import (
	"time"

	"github.com/sealgate/sealgate/api/v1alpha1"
	"github.com/sealgate/sealgate/internal/compiled"
)

// realmKey comes before any advice to start the operator, which would make a new key.
func (e examination) realmKey() []Finding {
	ref := compiled.RealmKeyRef()
	if e.inForce[compiled.RealmRef()] == nil || e.inForce[ref] != nil || e.unreadable[ref] != nil {
		return nil
	}
	return []Finding{problem("Secret %s, the realm key, is gone", ref.SecretName()).
		fix("restore it from a backup before you start an operator: that would make a new key, which cannot read TOTP secrets or sources' tokens")}
}

// keys calls a schedule short at half of what a running operator keeps
// published, which allows for a restart and for a clock that is a little off.
func (e examination) keys() (findings []Finding) {
	for _, store := range e.keyStores {
		ref := compiled.Ref{Kind: compiled.KindKeyStore, Name: store.Name}
		published, ok := e.inForce[ref].(*compiled.KeyStore)
		if !ok || store.Namespace != e.Service.Namespace() {
			continue
		}
		schedule := published.Ring[len(published.Ring)-1].Schedule
		switch left := published.Ring.PublishedUntil().Sub(e.now).Round(time.Second); {
		case left <= 0:
			findings = append(findings, problem("%s ran out of keys %s ago: the servers keep the last one until more are published", ref, -left).fix("%s", e.askTheOperator()))
		case left < time.Duration(schedule.Ahead())*schedule.Interval/2:
			findings = append(findings, problem("%s runs out of keys in %s, unless more are published", ref, left).fix("%s", e.askTheOperator()))
		}
		// An annotation does not change the generation, so the status looks current.
		if asked := store.Annotations[v1alpha1.EmergencyRotationAnnotation]; asked != "" && asked != published.EmergencyToken {
			findings = append(findings, problem("%s still has its old keys: the emergency rotation has not been carried out", ref).fix("%s", e.askTheOperator()))
		}
	}
	return findings
}
