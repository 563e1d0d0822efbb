//go:build e2e

package envoy

import (
	"encoding/pem"
	"net"
	"net/http"
	"net/url"
	"strings"

	corev3 "github.com/envoyproxy/go-control-plane/envoy/config/core/v3"
	hcmv3 "github.com/envoyproxy/go-control-plane/envoy/extensions/filters/network/http_connection_manager/v3"
	authv3 "github.com/envoyproxy/go-control-plane/envoy/service/auth/v3"
)

// describeClient sets the headers that the connection manager does before any filter.
func (e *standIn) describeClient(r *http.Request) {
	if address, _, _ := net.SplitHostPort(r.RemoteAddr); e.manager.GetUseRemoteAddress().GetValue() {
		r.Header.Set("X-Forwarded-For", strings.Join(append(r.Header.Values("X-Forwarded-For"), address), ","))
	}
	r.Header.Del("X-Forwarded-Client-Cert")
	if certificate := peerCertificate(r); certificate != "" && e.manager.GetSetCurrentClientCertDetails().GetCert() &&
		e.manager.GetForwardClientCertDetails() == hcmv3.HttpConnectionManager_SANITIZE_SET {
		r.Header.Set("X-Forwarded-Client-Cert", `Cert="`+certificate+`"`)
	}
}

func (e *standIn) source(r *http.Request) *authv3.AttributeContext_Peer {
	address, _, _ := net.SplitHostPort(r.RemoteAddr)
	peer := &authv3.AttributeContext_Peer{Address: &corev3.Address{Address: &corev3.Address_SocketAddress{SocketAddress: &corev3.SocketAddress{Address: address}}}}
	if e.filter.GetIncludePeerCertificate() {
		peer.Certificate = peerCertificate(r)
	}
	return peer
}

func peerCertificate(r *http.Request) string {
	if len(r.TLS.PeerCertificates) == 0 {
		return ""
	}
	return url.PathEscape(string(pem.EncodeToMemory(&pem.Block{Type: "CERTIFICATE", Bytes: r.TLS.PeerCertificates[0].Raw})))
}
