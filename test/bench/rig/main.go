//go:build bench

// Rig is the parts of the benchmark that need a process, and a core, of their own.
//
//	rig empty-http ADDR                a fasthttp server, with its defaults, that answers 200
//	rig fixed-http ADDR                the same, with the headers of an allowed check
//	rig empty-grpc ADDR                a gRPC server, with its defaults, whose Check allows
//	rig grpc-load ADDR DURATION FILE   sends the CheckRequest in FILE, and prints what wrk.lua does
package main

import (
	"context"
	"errors"
	"log"
	"net"
	"os"
	"os/signal"
	"syscall"

	authv3 "github.com/envoyproxy/go-control-plane/envoy/service/auth/v3"
	"github.com/valyala/fasthttp"
	"google.golang.org/grpc"

	"github.com/sealgate/sealgate/internal/surface"
)

func main() {
	if err := run(os.Args[1:]); err != nil {
		log.Fatal(err)
	}
}

func run(args []string) error {
	switch {
	case len(args) == 2 && args[0] == "empty-http":
		return serve(args[1], (&fasthttp.Server{Handler: func(*fasthttp.RequestCtx) {}}).Serve)
	case len(args) == 2 && args[0] == "fixed-http":
		return serve(args[1], (&fasthttp.Server{Handler: fixedReply, DisableHeaderNamesNormalizing: true, NoDefaultServerHeader: true, NoDefaultContentType: true}).Serve)
	case len(args) == 2 && args[0] == "empty-grpc":
		server := grpc.NewServer()
		authv3.RegisterAuthorizationServer(server, allowAll{})
		return serve(args[1], server.Serve)
	case len(args) == 4 && args[0] == "grpc-load":
		return loadGRPC(args[1], args[2], args[3])
	}
	return errors.New("no such command")
}

// serve returns nil on SIGTERM.
func serve(addr string, on func(net.Listener) error) error {
	listener, err := net.Listen("tcp", addr)
	if err != nil {
		return err
	}
	ctx, stop := signal.NotifyContext(context.Background(), syscall.SIGTERM)
	defer stop()
	failed := make(chan error, 1)
	go func() { failed <- on(listener) }()
	select {
	case <-ctx.Done():
		return nil
	case err := <-failed:
		return err
	}
}

func fixedReply(ctx *fasthttp.RequestCtx) {
	values := [...]string{"user-000001", "user-000001@example.com", "engineering,ops,staff", "0123456789abcdef", "private", "full", "-"}
	for i, name := range surface.IdentityHeaders() {
		ctx.Response.Header.Add(name, values[i])
	}
	ctx.Response.Header.Add("Cache-Control", "no-store")
}

type allowAll struct{}

func (allowAll) Check(context.Context, *authv3.CheckRequest) (*authv3.CheckResponse, error) {
	return &authv3.CheckResponse{}, nil
}
