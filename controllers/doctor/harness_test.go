package doctor

import (
	"encoding/base64"
	"fmt"
	"slices"
	"strings"
	"testing"
	"time"

	"k8s.io/apimachinery/pkg/apis/meta/v1/unstructured"
	gatewayv1 "sigs.k8s.io/gateway-api/apis/v1"
	"sigs.k8s.io/yaml"

	"github.com/sealgate/sealgate/controllers/wiring"
	"github.com/sealgate/sealgate/controllers/wiring/envoygateway"
	"github.com/sealgate/sealgate/controllers/wiring/ingressnginx"
	"github.com/sealgate/sealgate/controllers/wiring/traefik"
	"github.com/sealgate/sealgate/internal/compiled"
	"github.com/sealgate/sealgate/internal/keyring"
)

const (
	ready    = "observedGeneration: 0, conditions: [{type: Ready, status: 'True', reason: Compiled}]"
	nginxKey = "nginx.ingress.kubernetes.io/"
)

var (
	start   = time.Date(2030, 1, 1, 0, 0, 0, 0, time.UTC)
	service = must(wiring.ParseService("sealgate", "sealgate", "cluster.local"))
	web     = must(wiring.ParsePolicy("shop/web"))
	// lock is the SecurityPolicy of the HTTPRoute envoy.
	lock = "shop/" + envoygateway.SecurityPolicyName("envoy")
)

func must[T any](value T, err error) T {
	if err != nil {
		panic(err)
	}
	return value
}

// patient is a cluster for a test to break.
type patient struct {
	objects
	Options
	now time.Time
}

// healthy has the policy shop/web on a route of each proxy, wired by the real renderers.
func healthy() *patient {
	p := &patient{objects{}, Options{Service: service}, start}
	p.put(keyStoreKind, "sealgate/keys", "status: {"+ready+"}")
	p.keys(5 * time.Minute)
	p.put(realmKind, "sealgate/default", "spec: {portalURL: 'https://Login.example.com:8443'}, status: {"+ready+"}")
	p.compile(&compiled.Realm{Secure: true})
	p.compile(compiled.NewRealmKey())
	p.put(serviceKind, "sealgate/sealgate", "")
	p.put(endpointKind, "sealgate/pods", "metadata: {labels: {kubernetes.io/service-name: sealgate}}, endpoints: [{conditions: {ready: true}}]")
	p.put(wiring.IngressClass, "/edge", "spec: {controller: "+ingressnginx.Controller+"}")
	p.put(wiring.IngressClass, "/inner", "spec: {controller: "+traefik.Controller+"}")
	p.put(wiring.GatewayClass, "/envoy", "spec: {controllerName: "+envoygateway.Controller+"}")
	p.put(wiring.Gateway, "shop/public", "spec: {gatewayClassName: envoy, listeners: [{name: a, protocol: HTTP}, {name: b, protocol: HTTPS}]}")
	p.ingress("sealgate/portal", "edge", "login.example.com", "/", "sealgate-portal")

	p.policy("targetRefs: [{kind: Ingress, name: nginx}, {kind: Ingress, name: traefik}, {kind: HTTPRoute, name: envoy}]", ready)
	p.holds("nginx.example.com", "traefik.example.com", "envoy.example.com")
	p.ingress("shop/nginx", "edge", "nginx.example.com", "/", "app").SetAnnotations(must(ingressnginx.Annotations(service, web, true)))
	p.add(ingressnginx.Agent(service, "edge", must(wiring.ParseHost("nginx.example.com"))))
	p.ingress("shop/traefik", "inner", "traefik.example.com", "/", "app")
	p.annotate("shop/traefik", traefik.MiddlewaresAnnotation, traefik.Reference(service, web, false))
	p.add(traefik.Middleware(service, web, false), traefik.Agent(service, "inner", must(wiring.ParseHost("traefik.example.com")), traefik.Router{}))
	p.put(wiring.HTTPRoute, "shop/envoy", "spec: {parentRefs: [{name: public}], hostnames: [envoy.example.com], rules: [{backendRefs: [{name: app}]}]}")
	p.add(envoygateway.SecurityPolicy(service, web, "envoy", false), envoygateway.CheckGrant(service, web), envoygateway.PortalGrant(service, web))
	site := wiring.Site{Policy: web, Hosts: must(wiring.ParseHosts([]string{"envoy.example.com"}))}
	p.add(envoygateway.Agents(service, site, "envoy", []gatewayv1.ParentReference{{Name: "public"}})...)
	return p
}

// put takes NAMESPACE/NAME, and the other fields as the inside of a YAML flow mapping.
func (p *patient) put(kind wiring.Kind, path, fields string) wiring.Stored {
	object := &unstructured.Unstructured{}
	data := must(yaml.YAMLToJSON(fmt.Appendf(nil, "{apiVersion: %s, kind: %s, %s}", kind.GroupVersion(), kind.Name, fields)))
	must(0, object.UnmarshalJSON(data))
	namespace, name, _ := strings.Cut(path, "/")
	object.SetNamespace(namespace)
	object.SetName(name)
	p.objects[kind] = append(slices.DeleteFunc(p.objects[kind], func(o wiring.Stored) bool { return pathOf(o) == path }), object)
	return object
}

func pathOf(object wiring.Stored) string { return object.GetNamespace() + "/" + object.GetName() }

func (p *patient) add(made ...wiring.Object) {
	for _, object := range made {
		p.objects[object.Kind] = append(p.objects[object.Kind], object.Manifest())
	}
}

// find takes the start of a NAMESPACE/NAME.
func (p *patient) find(kind wiring.Kind, prefix string) wiring.Stored {
	return p.objects[kind][slices.IndexFunc(p.objects[kind], func(o wiring.Stored) bool { return strings.HasPrefix(pathOf(o), prefix) })]
}

func (p *patient) remove(kind wiring.Kind, prefix string) {
	doomed := p.find(kind, prefix)
	p.objects[kind] = slices.DeleteFunc(p.objects[kind], func(o wiring.Stored) bool { return o == doomed })
}

func (p *patient) set(kind wiring.Kind, prefix string, value any, fields ...string) {
	must(0, unstructured.SetNestedField(p.find(kind, prefix).Object, value, fields...))
}

func (p *patient) annotate(ingress, key, value string) {
	p.set(wiring.Ingress, ingress, value, "metadata", "annotations", key)
}

func (p *patient) ingress(path, class, host, match, backend string) wiring.Stored {
	return p.put(wiring.Ingress, path, fmt.Sprintf(
		"spec: {ingressClassName: %s, rules: [{host: '%s', http: {paths: [{path: '%s', backend: {service: {name: %s}}}]}}]}", class, host, match, backend))
}

func (p *patient) policy(spec, status string) wiring.Stored {
	return p.put(authPolicyKind, "shop/web", "spec: {"+spec+"}, status: {"+status+"}")
}

// byHand leaves the wiring as it is, under a policy that lists hosts.
func (p *patient) byHand() {
	p.policy("hosts: [NGINX.example.com., traefik.example.com, envoy.example.com]", ready)
}

func (p *patient) holds(hosts ...string) {
	p.compile(&compiled.AuthPolicy{Namespace: "shop", Name: "web", Hosts: hosts})
}

func (p *patient) keys(interval time.Duration) {
	ring, _ := keyring.Rotate(nil, keyring.Schedule{Interval: interval, Keys: 3}, start)
	p.compile(&compiled.KeyStore{Name: "keys", Ring: ring})
}

func (p *patient) compile(object compiled.Object) {
	path := "sealgate/" + object.Ref().SecretName()
	p.put(secretKind, path, "")
	for key, value := range compiled.Encode(object) {
		p.set(secretKind, path, base64.StdEncoding.EncodeToString(value), "data", key)
	}
}

func (p *patient) examine() Report {
	return Examine(must(newCluster(p.objects, p.Service.Namespace())), p.Options, p.now)
}

// symptom is an edit of a healthy cluster, and a part of each finding that it must cause, in order.
type symptom struct {
	edit func(*patient)
	want []string
}

func finds(edit func(*patient), want ...string) symptom { return symptom{edit, want} }

func run(t *testing.T, symptoms map[string]symptom) {
	for name, s := range symptoms {
		t.Run(name, func(t *testing.T) {
			p := healthy()
			s.edit(p)
			var got []string
			for _, f := range p.examine().Findings {
				got = append(got, fmt.Sprintf("%s: %s => %s", f.Severity, f.Text, f.Fix))
			}
			if !slices.EqualFunc(got, s.want, strings.Contains) {
				t.Errorf("found:\n%s\nwant:\n%s", strings.Join(got, "\n"), strings.Join(s.want, "\n"))
			}
		})
	}
}
