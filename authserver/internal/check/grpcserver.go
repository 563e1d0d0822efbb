package check

import (
	"context"
	"crypto/tls"
	"time"

	authv3 "github.com/envoyproxy/go-control-plane/envoy/service/auth/v3"
	"google.golang.org/grpc"
	"google.golang.org/grpc/codes"
	"google.golang.org/grpc/credentials"
	"google.golang.org/grpc/encoding"
	"google.golang.org/grpc/encoding/proto"
	healthv1 "google.golang.org/grpc/health/grpc_health_v1"
	"google.golang.org/grpc/keepalive"
	"google.golang.org/grpc/mem"
	"google.golang.org/grpc/status"
)

// maxStreams is for each connection. A proxy with more checks in flight opens another.
const maxStreams = 1024

// streamWorkers keep their grown stacks from check to check. When all are busy, a check gets a goroutine of its own.
const streamWorkers = 64

// NewGRPCServer returns the server of the gRPC listener. With a nil tlsConfig it
// speaks h2c. It is healthy while ready returns nil.
func NewGRPCServer(checker *Checker, tlsConfig *tls.Config, ready func() error) *grpc.Server {
	options := []grpc.ServerOption{
		grpc.ForceServerCodecV2(checkCodec{encoding.GetCodecV2(proto.Name)}),
		grpc.ConnectionTimeout(10 * time.Second),
		grpc.MaxConcurrentStreams(maxStreams),
		grpc.NumStreamWorkers(streamWorkers),
		grpc.MaxHeaderListSize(maxHeaderSize),
		// Pings find a proxy that vanished. An idle one is left to close first.
		grpc.KeepaliveParams(keepalive.ServerParameters{Time: time.Minute, Timeout: 20 * time.Second, MaxConnectionIdle: 2 * time.Hour}),
		// By default a proxy that pings more often than every five minutes is cut off.
		grpc.KeepaliveEnforcementPolicy(keepalive.EnforcementPolicy{MinTime: time.Second, PermitWithoutStream: true}),
	}
	if tlsConfig != nil {
		options = append(options, grpc.Creds(credentials.NewTLS(tlsConfig)))
	}
	server := grpc.NewServer(options...)
	server.RegisterService(authorizationService(checker), nil)
	healthv1.RegisterHealthServer(server, health{ready: ready})
	return server
}

// authorizationService is Envoy's, but hands the checker the request undecoded.
func authorizationService(checker *Checker) *grpc.ServiceDesc {
	check := func(_ any, ctx context.Context, decode func(any) error, _ grpc.UnaryServerInterceptor) (any, error) {
		var message checkMessage
		if err := decode(&message); err != nil {
			return nil, err
		}
		return checker.serveGRPC(ctx, message), nil
	}
	return &grpc.ServiceDesc{ServiceName: authv3.Authorization_ServiceDesc.ServiceName, Methods: []grpc.MethodDesc{{MethodName: "Check", Handler: check}}}
}

// checkCodec copies a checkMessage, and decodes any other.
type checkCodec struct{ encoding.CodecV2 }

func (c checkCodec) Unmarshal(data mem.BufferSlice, into any) error {
	if message, isCheck := into.(*checkMessage); isCheck {
		*message = data.Materialize()
		return nil
	}
	return c.CodecV2.Unmarshal(data, into)
}

// health has no Watch: Envoy and the kubelet poll, and a stream would hold up a shutdown.
type health struct {
	healthv1.UnimplementedHealthServer
	ready func() error
}

func (h health) Check(_ context.Context, request *healthv1.HealthCheckRequest) (*healthv1.HealthCheckResponse, error) {
	if service := request.GetService(); service != "" && service != authv3.Authorization_ServiceDesc.ServiceName {
		return nil, status.Error(codes.NotFound, "unknown service")
	}
	response := &healthv1.HealthCheckResponse{Status: healthv1.HealthCheckResponse_NOT_SERVING}
	if h.ready() == nil {
		response.Status = healthv1.HealthCheckResponse_SERVING
	}
	return response, nil
}
