//go:build e2e

package envoy

import (
	"cmp"
	"errors"
	"io"
	"net/http"
	"regexp"
	"slices"
	"strings"
	"testing"

	corev3 "github.com/envoyproxy/go-control-plane/envoy/config/core/v3"
	extauthzv3 "github.com/envoyproxy/go-control-plane/envoy/extensions/filters/http/ext_authz/v3"
	authv3 "github.com/envoyproxy/go-control-plane/envoy/service/auth/v3"
	matcherv3 "github.com/envoyproxy/go-control-plane/envoy/type/matcher/v3"
	"google.golang.org/grpc"
	"google.golang.org/grpc/credentials"
	"google.golang.org/grpc/credentials/insecure"
)

// verdict is what the filter makes of a reply. The zero value allows, and changes nothing.
type verdict struct {
	deniedWith      int
	body            string
	toApp, toClient edits
	remove          []string
}

type edits []edit

type edit struct {
	name, value string
	appends     bool
}

func (e edits) apply(header http.Header) {
	for _, edit := range e {
		if !edit.appends {
			header.Del(edit.name)
		}
		header.Add(edit.name, edit.value)
	}
}

// editsOf ignores append_action, as some versions of Envoy do.
func editsOf(options []*corev3.HeaderValueOption) (list edits) {
	for _, option := range options {
		list = append(list, edit{option.GetHeader().GetKey(), option.GetHeader().GetValue(), option.GetAppend().GetValue()}) //nolint:staticcheck // Envoy reads it.
	}
	return list
}

func (e *standIn) overGRPC(t testing.TB) func(*http.Request, map[string]string) (verdict, error) {
	target, security := e.clusters[e.filter.GetGrpcService().GetEnvoyGrpc().GetClusterName()], insecure.NewCredentials()
	if target.tls != nil {
		security = credentials.NewTLS(target.tls)
	}
	conn, err := grpc.NewClient("passthrough:"+target.addr, grpc.WithTransportCredentials(security), grpc.WithNoProxy())
	if err != nil {
		t.Fatal(err)
	}
	t.Cleanup(func() { _ = conn.Close() })
	return func(r *http.Request, extensions map[string]string) (verdict, error) {
		response, err := authv3.NewAuthorizationClient(conn).Check(r.Context(), &authv3.CheckRequest{Attributes: &authv3.AttributeContext{
			Request: &authv3.AttributeContext_Request{Http: e.attributes(r)}, ContextExtensions: extensions, Source: e.source(r),
		}})
		if err != nil {
			return verdict{}, err
		}
		if ok := response.GetOkResponse(); response.GetStatus().GetCode() == 0 {
			return verdict{toApp: editsOf(ok.GetHeaders()), remove: ok.GetHeadersToRemove(), toClient: editsOf(ok.GetResponseHeadersToAdd())}, nil
		}
		denied := response.GetDeniedResponse()
		return verdict{
			deniedWith: cmp.Or(int(denied.GetStatus().GetCode()), http.StatusForbidden),
			body:       denied.GetBody(),
			toClient:   slices.DeleteFunc(editsOf(denied.GetHeaders()), func(e edit) bool { return e.appends }),
		}, nil
	}
}

func (e *standIn) attributes(r *http.Request) *authv3.AttributeContext_HttpRequest {
	request := &authv3.AttributeContext_HttpRequest{
		Method: r.Method, Scheme: "https", Host: r.Host, Path: r.RequestURI, Headers: map[string]string{}, HeaderMap: &corev3.HeaderMap{},
	}
	header := r.Header.Clone()
	header[":authority"], header[":method"], header[":path"] = []string{r.Host}, []string{r.Method}, []string{r.RequestURI}
	for name, values := range header {
		if name = strings.ToLower(name); !e.filter.GetEncodeRawHeaders() {
			request.Headers[name] = strings.ToValidUTF8(strings.Join(values, ","), "!")
			continue
		}
		for _, value := range values {
			request.HeaderMap.Headers = append(request.HeaderMap.Headers, &corev3.HeaderValue{Key: name, RawValue: []byte(value)})
		}
	}
	return request
}

func (e *standIn) overHTTP(t testing.TB) func(*http.Request, map[string]string) (verdict, error) {
	service := e.filter.GetHttpService()
	target := e.clusters[service.GetServerUri().GetCluster()]
	transport := &http.Transport{TLSClientConfig: target.tls, DisableCompression: true}
	t.Cleanup(transport.CloseIdleConnections)
	return func(r *http.Request, _ map[string]string) (verdict, error) {
		request := &http.Request{Method: r.Method, Host: r.Host, URL: target.url(service.GetPathPrefix() + r.RequestURI), Header: http.Header{}}
		for name, values := range r.Header {
			if name == "Authorization" || matches(e.filter.GetAllowedHeaders(), name) {
				request.Header[name] = values
			}
		}
		response, err := transport.RoundTrip(request.WithContext(r.Context()))
		if err != nil {
			return verdict{}, err
		}
		defer response.Body.Close()
		return readReply(response, service.GetAuthorizationResponse())
	}
}

func readReply(response *http.Response, allowed *extauthzv3.AuthorizationResponse) (v verdict, err error) {
	body, err := io.ReadAll(response.Body)
	if err != nil || response.StatusCode >= http.StatusInternalServerError {
		return v, errors.Join(err, errors.New(response.Status))
	}
	if response.StatusCode != http.StatusOK {
		v.deniedWith, v.body = response.StatusCode, string(body)
	}
	for name, values := range response.Header {
		for _, value := range values {
			if v.deniedWith != 0 || matches(allowed.GetAllowedClientHeadersOnSuccess(), name) {
				v.toClient = append(v.toClient, edit{name, value, true})
			}
			if matches(allowed.GetAllowedUpstreamHeaders(), name) {
				v.toApp = append(v.toApp, edit{name, value, false})
			}
		}
	}
	v.remove = strings.Split(strings.ReplaceAll(response.Header.Get("X-Envoy-Auth-Headers-To-Remove"), " ", ""), ",")
	return v, nil
}

func matches(list *matcherv3.ListStringMatcher, name string) bool {
	return slices.ContainsFunc(list.GetPatterns(), func(pattern *matcherv3.StringMatcher) bool {
		whole := cmp.Or(pattern.GetSafeRegex().GetRegex(), regexp.QuoteMeta(pattern.GetExact()))
		return regexp.MustCompile("^(?:" + whole + ")$").MatchString(strings.ToLower(name))
	})
}
