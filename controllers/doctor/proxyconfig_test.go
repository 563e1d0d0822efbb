package doctor

import (
	"strings"
	"testing"

	"github.com/sealgate/sealgate/api/v1alpha1"
	"github.com/sealgate/sealgate/controllers/wiring"
	"github.com/sealgate/sealgate/internal/compiled"
)

func TestThePrintedCommandFitsTheRoute(t *testing.T) {
	const router = "traefik.ingress.kubernetes.io/router."
	for want, edit := range map[string]func(*patient){
		"ingress-nginx --namespace sealgate --service sealgate --policy shop/web --class edge": without(wiring.Ingress, "sealgate/sealgate-nginx"),
		"--cluster-domain corp.internal --policy shop/web --class edge --plain-http": func(p *patient) {
			p.remove(wiring.Ingress, "sealgate/sealgate-nginx")
			p.Service = must(wiring.ParseService("sealgate", "sealgate", "corp.internal"))
			p.compile(&compiled.Realm{})
		},
		"--class inner --entrypoints inside,websecure --tls --tls-options strict@file --safe-naming": func(p *patient) {
			p.set(wiring.IngressClass, "/inner", "true", "metadata", "annotations", v1alpha1.TraefikSafeNamingAnnotation)
			p.find(wiring.Ingress, "shop/traefik").SetAnnotations(map[string]string{router + "entryPoints": "websecure, inside", router + "tls.options": "strict@file"})
		},
		"--class inner": func(p *patient) {
			p.find(wiring.Ingress, "shop/traefik").SetAnnotations(map[string]string{router + "entrypoints": "$(reboot)"})
		},
		"--route envoy --gateway shop/public/b --merge": func(p *patient) {
			p.remove(wiring.SecurityPolicy, lock)
			p.set(wiring.HTTPRoute, "shop/envoy", []any{wiring.Fields{"name": "public", "sectionName": "b"}}, "spec", "parentRefs")
			p.put(wiring.SecurityPolicy, "shop/office-only", "spec: {targetRefs: [{kind: Gateway, name: public}]}")
		},
	} {
		p := healthy()
		p.byHand()
		edit(p)
		if found := p.examine().Findings; len(found) != 1 || !strings.HasSuffix(found[0].Fix, want) {
			t.Errorf("want one fix that ends with %q, got %q", want, found)
		}
	}
}
