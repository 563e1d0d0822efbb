package envoy_test

import (
	"bytes"
	"errors"
	"slices"
	"strings"
	"testing"

	bootstrapv3 "github.com/envoyproxy/go-control-plane/envoy/config/bootstrap/v3"
	clusterv3 "github.com/envoyproxy/go-control-plane/envoy/config/cluster/v3"
	corev3 "github.com/envoyproxy/go-control-plane/envoy/config/core/v3"
	routev3 "github.com/envoyproxy/go-control-plane/envoy/config/route/v3"
	extauthzv3 "github.com/envoyproxy/go-control-plane/envoy/extensions/filters/http/ext_authz/v3"
	_ "github.com/envoyproxy/go-control-plane/envoy/extensions/filters/http/router/v3"
	_ "github.com/envoyproxy/go-control-plane/envoy/extensions/filters/network/http_connection_manager/v3"
	tlsv3 "github.com/envoyproxy/go-control-plane/envoy/extensions/transport_sockets/tls/v3"
	_ "github.com/envoyproxy/go-control-plane/envoy/extensions/upstreams/http/v3"
	"google.golang.org/protobuf/encoding/protojson"
	"google.golang.org/protobuf/proto"
	"google.golang.org/protobuf/reflect/protopath"
	"google.golang.org/protobuf/reflect/protorange"
	"google.golang.org/protobuf/reflect/protoreflect"
	"google.golang.org/protobuf/types/descriptorpb"
	"sigs.k8s.io/yaml"

	"github.com/sealgate/sealgate/controllers/wiring"
	"github.com/sealgate/sealgate/controllers/wiring/envoy"
)

func must[T any](value T, err error) T {
	if err != nil {
		panic(err)
	}
	return value
}

var file = must(wiring.ParseFile("/etc/tls/my #1: file.pem"))

func bootstrap(edit func(*envoy.Bootstrap)) envoy.Bootstrap {
	b := envoy.Bootstrap{
		Portal:     must(wiring.ParseAddress(":8080")),
		PortalHost: must(wiring.ParseHost("login.example.com")),
		App: &envoy.App{
			Site:     wiring.Site{Policy: must(wiring.ParsePolicy("shop/web")), Hosts: must(wiring.ParseHosts([]string{"shop.example.com", "*.example.org"}))},
			Upstream: wiring.Peer{Upstream: must(wiring.ParseUpstream("http://web:3000"))},
			Check:    wiring.Listening(must(wiring.ParseAddress(":9001")), wiring.File{}),
		},
	}
	edit(&b)
	return b
}

func withTLSEverywhere(b *envoy.Bootstrap) {
	b.Listen, b.TLS = must(wiring.ParseListener("[::]:8443")), wiring.KeyPair{Certificate: file, Key: file}
	b.ClientCA = file
	b.App.Check = wiring.Listening(must(wiring.ParseAddress("sealgate:9001")), file)
	b.App.Upstream = wiring.Peer{Upstream: must(wiring.ParseUpstream("https://[::1]:3000")), CA: file}
}

// load reads the file as strictly as Envoy does, and lists every message in it,
// those packed in a typed_config included.
func load(t *testing.T, b envoy.Bootstrap) (messages []proto.Message) {
	t.Helper()
	var printed bytes.Buffer
	var parsed bootstrapv3.Bootstrap
	if err := errors.Join(b.Render(&printed), protojson.Unmarshal(must(yaml.YAMLToJSONStrict(printed.Bytes())), &parsed)); err != nil {
		t.Fatalf("%v\n%s", err, &printed)
	}
	err := protorange.Range(parsed.ProtoReflect(), func(values protopath.Values) error {
		last := values.Index(-1)
		if field := last.Step.FieldDescriptor(); field != nil && field.Options().(*descriptorpb.FieldOptions).GetDeprecated() {
			t.Errorf("%s is deprecated", field.FullName())
		}
		if message, ok := last.Value.Interface().(protoreflect.Message); ok {
			messages = append(messages, message.Interface())
			if rules, has := message.Interface().(interface{ Validate() error }); has {
				return rules.Validate()
			}
		}
		return nil
	})
	if err != nil {
		t.Fatal(err)
	}
	return messages
}

func TestEnvoysOwnRulesAcceptEveryVariant(t *testing.T) {
	for name, edit := range map[string]func(*envoy.Bootstrap){
		"app and portal": func(*envoy.Bootstrap) {},
		"app":            func(b *envoy.Bootstrap) { b.PortalHost = wiring.Host{} },
		"portal":         func(b *envoy.Bootstrap) { b.App = nil },
		"http":           func(b *envoy.Bootstrap) { b.App.OverHTTP = true },
		"tls":            withTLSEverywhere,
	} {
		t.Run(name, func(t *testing.T) {
			var defined, used []string
			for _, message := range load(t, bootstrap(edit)) {
				switch message := message.(type) {
				case *clusterv3.Cluster:
					defined = append(defined, message.GetName())
				case *routev3.RouteAction:
					used = append(used, message.GetCluster())
				case *corev3.GrpcService_EnvoyGrpc:
					used = append(used, message.GetClusterName())
				case *corev3.HttpUri:
					used = append(used, message.GetCluster())
				}
			}
			slices.Sort(defined)
			slices.Sort(used)
			if len(defined) == 0 || !slices.Equal(defined, slices.Compact(used)) {
				t.Errorf("defines the clusters %q, and uses %q", defined, used)
			}
		})
	}
}

func TestAPeerWithTLSIsVerifiedByName(t *testing.T) {
	var got []string
	for _, message := range load(t, bootstrap(withTLSEverywhere)) {
		if peer, ok := message.(*tlsv3.UpstreamTlsContext); ok {
			verify := peer.GetCommonTlsContext().GetValidationContext()
			name := verify.GetMatchTypedSubjectAltNames()[0]
			got = append(got, verify.GetTrustedCa().GetFilename(), name.GetSanType().String(), name.GetMatcher().GetExact())
			got = append(got, peer.GetCommonTlsContext().GetAlpnProtocols()...)
		}
	}
	if want := []string{file.String(), "DNS", "sealgate", "h2", file.String(), "IP_ADDRESS", "::1"}; !slices.Equal(got, want) {
		t.Errorf("got %q, want %q", got, want)
	}
}

func TestRenderRefusesWhatWouldNotWorkAndWritesNothing(t *testing.T) {
	for want, edit := range map[string]func(*envoy.Bootstrap){
		"no host":              func(b *envoy.Bootstrap) { b.App.Hosts = nil },
		"give both or neither": func(b *envoy.Bootstrap) { b.TLS.Key = file },
		"needs a CA file":      func(b *envoy.Bootstrap) { b.App.Upstream.TLS = true },
		"has no effect":        func(b *envoy.Bootstrap) { b.App.Upstream.CA = file },
		"cannot also be":       func(b *envoy.Bootstrap) { b.PortalHost = b.App.Hosts[0] },
		"cannot be a wildcard": func(b *envoy.Bootstrap) { b.PortalHost = must(wiring.ParseHost("*.example.net")) },
	} {
		var got strings.Builder
		if err := bootstrap(edit).Render(&got); err == nil || !strings.Contains(err.Error(), want) || got.Len() > 0 {
			t.Errorf("got %v and %d bytes; want only an error with %q", err, got.Len(), want)
		}
	}
}

func TestTheHTTPCheckNamesThePolicy(t *testing.T) {
	var got []string
	for _, message := range load(t, bootstrap(func(b *envoy.Bootstrap) { b.App.OverHTTP = true })) {
		if service, ok := message.(*extauthzv3.HttpService); ok {
			got = append(got, service.GetPathPrefix())
		}
	}
	if !slices.Equal(got, []string{"/check/envoy-policy/shop/web"}) {
		t.Errorf("got %q", got)
	}
}
