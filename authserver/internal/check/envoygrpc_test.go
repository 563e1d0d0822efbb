package check

import (
	"context"
	"errors"
	"net"
	"net/http"
	"slices"
	"strings"
	"testing"

	corev3 "github.com/envoyproxy/go-control-plane/envoy/config/core/v3"
	authv3 "github.com/envoyproxy/go-control-plane/envoy/service/auth/v3"
	"google.golang.org/grpc"
	"google.golang.org/grpc/codes"
	"google.golang.org/grpc/credentials/insecure"
	healthv1 "google.golang.org/grpc/health/grpc_health_v1"
	"google.golang.org/grpc/status"
	"google.golang.org/grpc/test/bufconn"
	"google.golang.org/protobuf/encoding/protowire"
	"google.golang.org/protobuf/proto"

	"github.com/sealgate/sealgate/authserver/internal/reason"
	"github.com/sealgate/sealgate/internal/surface"
)

// envoyGRPC is how Envoy is set: to name the policy, and to encode_raw_headers.
type envoyGRPC struct{ pinned, raw bool }

func (e envoyGRPC) ask(r *replica, v visit) reply { return r.call(e.request(v)) }

func (e envoyGRPC) request(v visit) *authv3.CheckRequest {
	original := &authv3.AttributeContext_HttpRequest{Method: v.method, Scheme: "http", Host: v.host, Path: v.uri, Headers: map[string]string{}, HeaderMap: &corev3.HeaderMap{}}
	for _, line := range v.headers {
		name, value, _ := strings.Cut(line, ": ")
		name = strings.ToLower(name)
		if e.raw {
			original.HeaderMap.Headers = append(original.HeaderMap.Headers, &corev3.HeaderValue{Key: name, RawValue: []byte(value)})
			continue
		}
		// The HTTP/2 codec has joined cookies before the filter joins the rest.
		if earlier, repeated := original.Headers[name]; repeated && name == "cookie" {
			value = earlier + "; " + value
		} else if repeated {
			value = earlier + "," + value
		}
		original.Headers[name] = strings.ToValidUTF8(value, "!")
	}
	attributes := &authv3.AttributeContext{Request: &authv3.AttributeContext_Request{Http: original}}
	if e.pinned {
		attributes.ContextExtensions = map[string]string{"policy": v.policy}
	}
	return &authv3.CheckRequest{Attributes: attributes}
}

func (r *replica) dial(ready func() error) *grpc.ClientConn {
	listener, server := bufconn.Listen(64<<10), NewGRPCServer(r.Checker, nil, ready)
	go func() { _ = server.Serve(listener) }()
	r.t.Cleanup(server.Stop)
	conn, err := grpc.NewClient("passthrough:check", grpc.WithTransportCredentials(insecure.NewCredentials()),
		grpc.WithContextDialer(func(ctx context.Context, _ string) (net.Conn, error) { return listener.DialContext(ctx) }))
	if err != nil {
		r.t.Fatal(err)
	}
	r.t.Cleanup(func() { _ = conn.Close() })
	return conn
}

// call holds every response to what Envoy needs of its header options.
func (r *replica) call(request *authv3.CheckRequest) reply {
	r.t.Helper()
	response, err := authv3.NewAuthorizationClient(r.dial(nil)).Check(r.t.Context(), request)
	if err == nil {
		err = response.ValidateAll()
	}
	ok, denied := response.GetOkResponse(), response.GetDeniedResponse()
	if err != nil || (response.GetStatus().GetCode() == 0) != (ok != nil) {
		r.t.Fatalf("got %.1000s: %v", response, err)
	}
	got := reply{status: http.StatusOK, header: http.Header{}, body: denied.GetBody(), size: proto.Size(response)}
	if denied != nil {
		got.status = int(denied.GetStatus().GetCode())
	}
	for _, option := range slices.Concat(ok.GetHeaders(), denied.GetHeaders(), ok.GetResponseHeadersToAdd()) {
		name := option.GetHeader().GetKey()
		appends, mustAppend := option.GetAppend().GetValue(), slices.Contains(ok.GetResponseHeadersToAdd(), option) //nolint:staticcheck // Envoy reads it.
		if appends != mustAppend || !appends && option.GetAppendAction() != corev3.HeaderValueOption_OVERWRITE_IF_EXISTS_OR_ADD ||
			slices.Contains(ok.GetHeadersToRemove(), name) {
			r.t.Errorf("Envoy would mishandle %v", option)
		}
		got.header.Add(name, option.GetHeader().GetValue())
	}
	return got
}

func TestAGRPCCheckThatMakesNoSenseIsDeniedAndNeverFails(t *testing.T) {
	r := newReplica(t, shop)
	pub := visit{"", "GET", shopHost, "/pub", nil}
	// Go would refuse to encode this path, but Envoy does not.
	notUTF8 := envoyGRPC{}.request(pub)
	original := notUTF8.GetAttributes().GetRequest().GetHttp()
	original.Path = ""
	original.ProtoReflect().SetUnknown(protowire.AppendString(protowire.AppendTag(nil, 4, protowire.BytesType), "/pub?\xff"))
	for request, want := range map[*authv3.CheckRequest]reason.Reason{
		notUTF8:                              reason.MalformedRequest,
		new(authv3.CheckRequest):             reason.MalformedRequest,
		envoyGRPC{pinned: true}.request(pub): reason.UnknownPolicy,
	} {
		if got := r.call(request); got.status != http.StatusForbidden || got.header.Get(surface.HeaderReason) != string(want) {
			t.Errorf("got %+v, want %s", got, want)
		}
	}
}

func TestCookiesAreMadeToFitEnvoysAPI(t *testing.T) {
	r := newReplica(t, shop)
	longest := "a=" + strings.Repeat("x", maxHeaderValue-len("a="))
	for sent, want := range map[string]string{"a=\xff": "a=!", longest + "; b=c": longest, "b=c; " + longest: "b=c"} {
		got := envoyGRPC{raw: true}.ask(r, visit{"", "GET", shopHost, "/pub", []string{"Cookie: sealgate=x; " + sent}}).header.Get("Cookie")
		if got != want {
			t.Errorf("%.20q: got %d bytes, %.20q", sent, len(got), got)
		}
	}
}

func TestGRPCHealthFollowsReadiness(t *testing.T) {
	r := newReplica(t)
	for want, notReady := range map[healthv1.HealthCheckResponse_ServingStatus]error{
		healthv1.HealthCheckResponse_SERVING: nil, healthv1.HealthCheckResponse_NOT_SERVING: errors.New("starting"),
	} {
		client := healthv1.NewHealthClient(r.dial(func() error { return notReady }))
		for _, service := range []string{"", "envoy.service.auth.v3.Authorization"} {
			if got, err := client.Check(t.Context(), &healthv1.HealthCheckRequest{Service: service}); got.GetStatus() != want {
				t.Errorf("%q: got %v (%v), want %v", service, got, err, want)
			}
		}
		if _, err := client.Check(t.Context(), &healthv1.HealthCheckRequest{Service: "other"}); status.Code(err) != codes.NotFound {
			t.Errorf("another service: got %v", err)
		}
	}
}
