package check

import (
	"context"
	"maps"
	"net/http"
	"slices"
	"strings"
	"time"

	corev3 "github.com/envoyproxy/go-control-plane/envoy/config/core/v3"
	authv3 "github.com/envoyproxy/go-control-plane/envoy/service/auth/v3"
	typev3 "github.com/envoyproxy/go-control-plane/envoy/type/v3"
	"google.golang.org/genproto/googleapis/rpc/status"
	"google.golang.org/grpc/codes"
	"google.golang.org/protobuf/types/known/wrapperspb"

	"github.com/sealgate/sealgate/authserver/internal/reason"
	"github.com/sealgate/sealgate/internal/surface"
)

// maxHeaderValue is the limit of Envoy's API.
const maxHeaderValue = 16 << 10

// serveGRPC speaks ext_authz v3 over gRPC. It has no error to return, since Envoy can be set to take one as an allow.
func (c *Checker) serveGRPC(ctx context.Context, message checkMessage) (response *authv3.CheckResponse) {
	defer c.denyOnPanic(func(why reason.Reason) {
		response = deniedResponse(&clientReply{http.StatusForbidden, http.Header{surface.HeaderReason: {string(why)}}, []byte(why.Explanation())})
	})
	request := message.request()
	request.Patience = envoyPatience
	if deadline, set := ctx.Deadline(); set {
		request.Patience = time.Until(deadline) / 2
	}
	decision := c.Check(&request)
	if decision.Reason.Outcome() == reason.Allow {
		return okResponse(&request, &decision)
	}
	return deniedResponse(c.refuse(&request, &decision))
}

func okResponse(request *Request, decision *Decision) *authv3.CheckResponse {
	values, cookies := decision.Identity(), request.appCookies()
	ok := &authv3.OkHttpResponse{HeadersToRemove: headersToRemove(request, cookies, decision), Headers: make([]*corev3.HeaderValueOption, 0, len(values)+2)}
	for i, name := range identityHeaders {
		ok.Headers = append(ok.Headers, overwrite(name, values[i]))
	}
	if cookies != "" && cookies != request.cookies {
		ok.Headers = append(ok.Headers, overwrite("cookie", cookiesThatFit(cookies)))
	}
	if value := decision.Authorization.Value; value != "" {
		ok.Headers = append(ok.Headers, overwrite(surface.HeaderAuthorization, value))
	}
	if decision.SetCookie != "" {
		ok.ResponseHeadersToAdd = []*corev3.HeaderValueOption{
			addTo("Set-Cookie", decision.SetCookie), addTo("Cache-Control", cacheControlOnRefresh),
		}
	}
	return &authv3.CheckResponse{
		Status:       &status.Status{Code: int32(codes.OK)},
		HttpResponse: &authv3.CheckResponse_OkResponse{OkResponse: ok},
	}
}

// cookiesThatFit drops the last cookies rather than leave the header as it
// came, with Sealgate's in it.
func cookiesThatFit(cookies string) string {
	if len(cookies) <= maxHeaderValue {
		return cookies
	}
	return cookies[:max(strings.LastIndexByte(cookies[:maxHeaderValue+1], ';'), 0)]
}

func deniedResponse(reply *clientReply) *authv3.CheckResponse {
	denied := &authv3.DeniedHttpResponse{
		Status: &typev3.HttpStatus{Code: typev3.StatusCode(reply.status)}, //nolint:gosec // An HTTP status.
		Body:   asText(string(reply.body)),
	}
	for _, name := range slices.Sorted(maps.Keys(reply.header)) {
		// Envoy drops a denial's header that asks to be appended.
		denied.Headers = append(denied.Headers, overwrite(name, strings.Join(reply.header[name], ", ")))
	}
	code := codes.Unauthenticated
	if reply.status == http.StatusForbidden {
		code = codes.PermissionDenied
	}
	return &authv3.CheckResponse{
		Status:       &status.Status{Code: int32(code)},
		HttpResponse: &authv3.CheckResponse_DeniedResponse{DeniedResponse: denied},
	}
}

// overwrite means the same to an Envoy that reads append_action and to one that ignores it.
func overwrite(name, value string) *corev3.HeaderValueOption {
	return &corev3.HeaderValueOption{Header: headerValue(name, value), AppendAction: corev3.HeaderValueOption_OVERWRITE_IF_EXISTS_OR_ADD}
}

// addTo keeps the app's own values, such as its cookies.
func addTo(name, value string) *corev3.HeaderValueOption {
	return &corev3.HeaderValueOption{Header: headerValue(name, value), Append: wrapperspb.Bool(true)} //nolint:staticcheck // Older Envoys read only this field.
}

func headerValue(name, value string) *corev3.HeaderValue {
	return &corev3.HeaderValue{Key: strings.ToLower(name), Value: asText(value)}
}

// asText mends what is not UTF-8 as Envoy does, since the response could not be encoded.
func asText(value string) string { return strings.ToValidUTF8(value, "!") }
