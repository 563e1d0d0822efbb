//go:build e2e

// Package envoy is not Envoy. It follows a bootstrap file's routes, and treats
// ext_authz's replies as Envoy's source says that Envoy does.
package envoy

import (
	"crypto/tls"
	"crypto/x509"
	"errors"
	"net"
	"net/http"
	"net/http/httputil"
	"net/url"
	"os"
	"slices"
	"strconv"
	"strings"
	"testing"

	bootstrapv3 "github.com/envoyproxy/go-control-plane/envoy/config/bootstrap/v3"
	corev3 "github.com/envoyproxy/go-control-plane/envoy/config/core/v3"
	routev3 "github.com/envoyproxy/go-control-plane/envoy/config/route/v3"
	extauthzv3 "github.com/envoyproxy/go-control-plane/envoy/extensions/filters/http/ext_authz/v3"
	_ "github.com/envoyproxy/go-control-plane/envoy/extensions/filters/http/router/v3" // Named in the file.
	hcmv3 "github.com/envoyproxy/go-control-plane/envoy/extensions/filters/network/http_connection_manager/v3"
	tlsv3 "github.com/envoyproxy/go-control-plane/envoy/extensions/transport_sockets/tls/v3"
	_ "github.com/envoyproxy/go-control-plane/envoy/extensions/upstreams/http/v3" // Named in the file.
	"google.golang.org/protobuf/encoding/protojson"
	"sigs.k8s.io/yaml"

	"github.com/sealgate/sealgate/test/internal/wait"
)

const filterName = "envoy.filters.http.ext_authz"

type standIn struct {
	manager   hcmv3.HttpConnectionManager
	filter    extauthzv3.ExtAuthz
	clusters  map[string]cluster
	transport *http.Transport
	check     func(*http.Request, map[string]string) (verdict, error)
}

type cluster struct {
	addr string
	// tls is nil for plain text.
	tls *tls.Config
}

// Start serves the file's listener, which must have TLS and ext_authz, until the test ends.
func Start(t testing.TB, file string) {
	t.Helper()
	var bootstrap bootstrapv3.Bootstrap
	asJSON, err := yaml.YAMLToJSON([]byte(file))
	if err := errors.Join(err, protojson.Unmarshal(asJSON, &bootstrap)); err != nil {
		t.Fatal(err)
	}
	e := &standIn{clusters: readClusters(t, &bootstrap), transport: &http.Transport{DisableCompression: true}}
	t.Cleanup(e.transport.CloseIdleConnections)
	listener := bootstrap.GetStaticResources().GetListeners()[0]
	chain := listener.GetFilterChains()[0]
	var downstream tlsv3.DownstreamTlsContext
	if err := errors.Join(
		chain.GetTransportSocket().GetTypedConfig().UnmarshalTo(&downstream),
		chain.GetFilters()[0].GetTypedConfig().UnmarshalTo(&e.manager),
		e.manager.GetHttpFilters()[0].GetTypedConfig().UnmarshalTo(&e.filter),
	); err != nil {
		t.Fatal(err)
	}
	if e.filter.GetGrpcService() != nil {
		e.check = e.overGRPC(t)
	} else {
		e.check = e.overHTTP(t)
	}

	socket, err := net.Listen("tcp", hostPort(listener.GetAddress()))
	if err != nil {
		t.Fatal(err)
	}
	server, pair := &http.Server{Handler: e, ReadHeaderTimeout: wait.Patience}, downstream.GetCommonTlsContext().GetTlsCertificates()[0]
	if file := downstream.GetCommonTlsContext().GetValidationContext().GetTrustedCa().GetFilename(); file != "" {
		authority, err := os.ReadFile(file)
		if err != nil {
			t.Fatal(err)
		}
		server.TLSConfig = &tls.Config{ClientAuth: tls.VerifyClientCertIfGiven, ClientCAs: x509.NewCertPool()}
		server.TLSConfig.ClientCAs.AppendCertsFromPEM(authority)
	}
	go func() {
		_ = server.ServeTLS(socket, pair.GetCertificateChain().GetFilename(), pair.GetPrivateKey().GetFilename())
	}()
	t.Cleanup(func() { _ = server.Close() })
}

func readClusters(t testing.TB, bootstrap *bootstrapv3.Bootstrap) map[string]cluster {
	clusters := map[string]cluster{}
	for _, spec := range bootstrap.GetStaticResources().GetClusters() {
		next := cluster{addr: hostPort(spec.GetLoadAssignment().GetEndpoints()[0].GetLbEndpoints()[0].GetEndpoint().GetAddress())}
		if socket := spec.GetTransportSocket(); socket != nil {
			var upstream tlsv3.UpstreamTlsContext
			unpackErr := socket.GetTypedConfig().UnmarshalTo(&upstream)
			authority, err := os.ReadFile(upstream.GetCommonTlsContext().GetValidationContext().GetTrustedCa().GetFilename())
			if err := errors.Join(unpackErr, err); err != nil {
				t.Fatal(err)
			}
			next.tls = &tls.Config{ServerName: upstream.GetSni(), RootCAs: x509.NewCertPool()}
			next.tls.RootCAs.AppendCertsFromPEM(authority)
		}
		clusters[spec.GetName()] = next
	}
	return clusters
}

func hostPort(address *corev3.Address) string {
	return net.JoinHostPort(address.GetSocketAddress().GetAddress(), strconv.Itoa(int(address.GetSocketAddress().GetPortValue())))
}

func (e *standIn) ServeHTTP(w http.ResponseWriter, r *http.Request) {
	if r.URL.IsAbs() {
		r.RequestURI = r.URL.RequestURI()
	}
	route, settings := e.route(r)
	if route == nil {
		http.NotFound(w, r)
		return
	}
	dropHopByHop(r.Header)
	e.describeClient(r)
	var v verdict
	if !settings.GetDisabled() {
		var err error
		if v, err = e.check(r, settings.GetCheckSettings().GetContextExtensions()); err != nil && !e.filter.GetFailureModeAllow() {
			http.Error(w, err.Error(), int(e.filter.GetStatusOnError().GetCode()))
			return
		}
	}
	if v.deniedWith != 0 {
		v.toClient.apply(w.Header())
		w.WriteHeader(v.deniedWith)
		_, _ = w.Write([]byte(v.body))
		return
	}
	v.toApp.apply(r.Header)
	for _, name := range slices.Concat(v.remove, route.GetRequestHeadersToRemove()) {
		r.Header.Del(name)
	}
	(&httputil.ReverseProxy{
		Rewrite: func(hop *httputil.ProxyRequest) {
			hop.Out.URL = cluster{addr: e.clusters[route.GetRoute().GetCluster()].addr}.url(r.RequestURI)
		},
		ModifyResponse: func(response *http.Response) error {
			v.toClient.apply(response.Header)
			return nil
		},
		Transport: e.transport,
	}).ServeHTTP(w, r)
}

// route knows exact hosts and path prefixes. A route's settings replace its host's.
func (e *standIn) route(r *http.Request) (*routev3.Route, *extauthzv3.ExtAuthzPerRoute) {
	config, name := e.manager.GetRouteConfig(), strings.ToLower(r.Host)
	if config.GetIgnorePortInHostMatching() {
		name, _, _ = strings.Cut(name, ":")
	}
	for _, host := range config.GetVirtualHosts() {
		for _, route := range host.GetRoutes() {
			if slices.Contains(host.GetDomains(), name) && strings.HasPrefix(r.RequestURI, route.GetMatch().GetPrefix()) {
				var settings extauthzv3.ExtAuthzPerRoute
				if route.GetTypedPerFilterConfig()[filterName].UnmarshalTo(&settings) != nil {
					_ = host.GetTypedPerFilterConfig()[filterName].UnmarshalTo(&settings)
				}
				return route, &settings
			}
		}
	}
	return nil, nil
}

// dropHopByHop happens before any filter, and spares a WebSocket.
func dropHopByHop(header http.Header) {
	if strings.EqualFold(header.Get("Upgrade"), "websocket") {
		header.Set("Connection", "Upgrade")
		return
	}
	for name := range strings.SplitSeq(strings.Join(header.Values("Connection"), ","), ",") {
		header.Del(strings.TrimSpace(name))
	}
	header.Del("Connection")
	header.Del("Upgrade")
}

// url keeps the target's bytes.
func (c cluster) url(target string) *url.URL {
	u := &url.URL{Scheme: "http", Host: c.addr, Opaque: target}
	if strings.HasPrefix(target, "//") {
		u.Opaque = "//" + c.addr + target
	}
	if c.tls != nil {
		u.Scheme = "https"
	}
	return u
}
