package check

import (
	"cmp"
	"maps"
	"slices"
	"testing"

	corev3 "github.com/envoyproxy/go-control-plane/envoy/config/core/v3"
	authv3 "github.com/envoyproxy/go-control-plane/envoy/service/auth/v3"
	"google.golang.org/protobuf/proto"
	"google.golang.org/protobuf/types/known/timestamppb"

	"github.com/sealgate/sealgate/authserver/internal/reason"
)

// encodedCheck has fields that a check reads, among others that it must pass over.
func encodedCheck(t testing.TB, envoy envoyGRPC) []byte {
	peer := func(address, certificate string) *authv3.AttributeContext_Peer {
		socket := &corev3.SocketAddress{Address: address, PortSpecifier: &corev3.SocketAddress_PortValue{PortValue: 443}}
		return &authv3.AttributeContext_Peer{Address: &corev3.Address{Address: &corev3.Address_SocketAddress{SocketAddress: socket}}, Certificate: certificate}
	}
	request := envoy.request(visit{"shop/web", "GET", shopHost, "/pub?a", []string{"Cookie: a=b", "Cookie: c=d", "Accept: ", "X-Name: é"}})
	attributes := request.GetAttributes()
	attributes.Source, attributes.Destination = peer("203.0.113.7", "the client's"), peer("10.0.0.1", "the proxy's")
	attributes.Request.Time, attributes.Request.Http.Size, attributes.Request.Http.RawBody = timestamppb.New(epoch), -1, []byte{0xff}
	encoded, err := proto.MarshalOptions{Deterministic: true}.Marshal(request)
	if err != nil {
		t.Fatal(err)
	}
	return encoded
}

// FuzzCheckMessage holds the check's reading of a CheckRequest to the protobuf library's.
func FuzzCheckMessage(f *testing.F) {
	f.Add(encodedCheck(f, envoyGRPC{pinned: true}))
	f.Add(encodedCheck(f, envoyGRPC{raw: true}))
	f.Fuzz(func(t *testing.T, encoded []byte) {
		got := checkMessage(encoded).request()
		var decoded authv3.CheckRequest
		if err := proto.Unmarshal(encoded, &decoded); err != nil {
			return
		}
		if got.Header == nil {
			// It may refuse an odd encoding, but not the usual one.
			usual, _ := proto.MarshalOptions{Deterministic: true}.Marshal(&decoded)
			if slices.Equal(usual, encoded) && !hasUnknownFields(&decoded, encoded) {
				t.Fatalf("refused %v", &decoded)
			}
			return
		}
		attributes := decoded.GetAttributes()
		source, original := attributes.GetSource(), attributes.GetRequest().GetHttp()
		if source.GetAddress().GetAddress() != nil && source.GetAddress().GetSocketAddress() == nil {
			// Of several kinds of address the library keeps the last. Envoy sends one.
			got.Peer = ""
		}
		policy, pinned := attributes.GetContextExtensions()["policy"]
		want := []string{policy, original.GetMethod(), original.GetHost(), original.GetPath(), source.GetAddress().GetSocketAddress().GetAddress(), source.GetCertificate()}
		if fields := []string{got.Policy, got.Method, got.Authority, got.URI, got.Peer, got.PeerCertificate}; !slices.Equal(fields, want) || got.ByHost == pinned {
			t.Errorf("got %q, by host %v; want %q", fields, got.ByHost, want)
		}

		lines, _ := got.Header.(grpcHeader)
		raw, mapped := original.GetHeaderMap().GetHeaders(), map[string]string{}
		for _, line := range lines[:len(lines)-len(raw)] {
			mapped[line.name] = line.value
		}
		if !maps.Equal(mapped, original.GetHeaders()) || !slices.EqualFunc(lines[len(lines)-len(raw):], raw, func(line headerLine, header *corev3.HeaderValue) bool {
			return line == headerLine{header.GetKey(), cmp.Or(string(header.GetRawValue()), header.GetValue())}
		}) {
			t.Errorf("got the headers %q from %v", lines, original)
		}
	})
}

func hasUnknownFields(decoded proto.Message, encoded []byte) bool {
	var known authv3.CheckRequest
	return proto.UnmarshalOptions{DiscardUnknown: true}.Unmarshal(encoded, &known) != nil || !proto.Equal(&known, decoded)
}

func TestACutOrDoubledCheckMessageIsMalformed(t *testing.T) {
	whole := encodedCheck(t, envoyGRPC{pinned: true})
	damaged := [][]byte{slices.Concat(whole, whole), slices.Concat(whole, []byte{0})}
	for length := 1; length < len(whole); length++ {
		damaged = append(damaged, whole[:length])
	}
	for _, message := range damaged {
		if got := checkMessage(message).request(); got.Fault != reason.MalformedRequest {
			t.Errorf("%d bytes of %d gave %+v", len(message), len(whole), got)
		}
	}
}
