package check

import (
	"cmp"
	"strings"

	authv3 "github.com/envoyproxy/go-control-plane/envoy/service/auth/v3"
	"github.com/valyala/fasthttp"
)

// These implement module.Header on the proxy's own message, so that a request
// whose headers no module reads pays for no copy.

type httpHeader struct{ header *fasthttp.RequestHeader }

func (h httpHeader) Values(name string) (values []string) {
	for key, value := range h.header.AllInOrder() {
		if len(key) == len(name) && strings.EqualFold(string(key), name) {
			values = append(values, string(value))
		}
	}
	return values
}

type grpcHeader struct {
	request *authv3.AttributeContext_HttpRequest
}

func (h grpcHeader) Values(name string) (values []string) {
	if value, found := h.request.GetHeaders()[strings.ToLower(name)]; found {
		values = append(values, value)
	}
	for _, header := range h.request.GetHeaderMap().GetHeaders() {
		if strings.EqualFold(header.GetKey(), name) {
			values = append(values, cmp.Or(string(header.GetRawValue()), header.GetValue()))
		}
	}
	return values
}
