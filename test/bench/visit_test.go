//go:build bench

package bench

import (
	"strings"

	corev3 "github.com/envoyproxy/go-control-plane/envoy/config/core/v3"
	authv3 "github.com/envoyproxy/go-control-plane/envoy/service/auth/v3"
)

// visit is a signed-in browser's request for a page.
type visit struct{ policy, host, cookie string }

const (
	visitedURI    = "/admin/orders/1042?tab=history"
	clientAddress = "203.0.113.7"
)

// headers are Chrome's, with two cookies of the app's own.
func (v visit) headers() []string {
	return []string{
		`sec-ch-ua: "Chromium";v="140", "Not=A?Brand";v="24"`,
		`sec-ch-ua-mobile: ?0`,
		`sec-ch-ua-platform: "Linux"`,
		"Upgrade-Insecure-Requests: 1",
		"User-Agent: Mozilla/5.0 (X11; Linux x86_64) AppleWebKit/537.36 (KHTML, like Gecko) Chrome/140.0.0.0 Safari/537.36",
		"Accept: text/html,application/xhtml+xml,application/xml;q=0.9,image/avif,image/webp,image/apng,*/*;q=0.8",
		"Sec-Fetch-Site: same-origin",
		"Sec-Fetch-Mode: navigate",
		"Sec-Fetch-Dest: document",
		"Referer: https://" + v.host + "/",
		"Accept-Encoding: gzip, deflate, br, zstd",
		"Accept-Language: en-GB,en;q=0.9",
		"Cookie: theme=dark; " + v.cookie + "; cart=7f3a9c1e5b2d4f60",
	}
}

func (v visit) get(target string, first ...string) string {
	return "GET " + target + " HTTP/1.1\r\n" + strings.Join(append(first, v.headers()...), "\r\n") + "\r\n\r\n"
}

// toProxy is the request as the browser sends it.
func (v visit) toProxy() string { return v.get(visitedURI, "Host: "+v.host) }

// subrequest is what nginx makes of it for an auth server.
func (v visit) subrequest(target string, more ...string) string {
	return v.get(target, append(more, "Host: sealgate", "X-Forwarded-For: "+clientAddress, "X-Real-IP: "+clientAddress,
		"X-Original-Method: GET", "X-Original-URL: https://"+v.host+visitedURI)...)
}

func (v visit) check(more ...string) string { return v.subrequest("/check/nginx/"+v.policy, more...) }

func checksOf(visits []visit) (requests []string) {
	for _, v := range visits {
		requests = append(requests, v.check())
	}
	return requests
}

// fromEnvoy is what Envoy makes of it.
func (v visit) fromEnvoy() *authv3.CheckRequest {
	headers := map[string]string{":authority": v.host, ":method": "GET", ":path": visitedURI, ":scheme": "https", "x-forwarded-for": clientAddress}
	for _, line := range v.headers() {
		name, value, _ := strings.Cut(line, ": ")
		headers[strings.ToLower(name)] = value
	}
	return &authv3.CheckRequest{Attributes: &authv3.AttributeContext{
		Source: &authv3.AttributeContext_Peer{Address: &corev3.Address{
			Address: &corev3.Address_SocketAddress{SocketAddress: &corev3.SocketAddress{Address: clientAddress}},
		}},
		Request: &authv3.AttributeContext_Request{Http: &authv3.AttributeContext_HttpRequest{
			Method: "GET", Scheme: "https", Host: v.host, Path: visitedURI, Protocol: "HTTP/2", Headers: headers,
		}},
		ContextExtensions: map[string]string{"policy": v.policy},
	}}
}
