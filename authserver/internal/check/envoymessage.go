package check

import (
	"cmp"
	"iter"
	"unicode/utf8"

	corev3 "github.com/envoyproxy/go-control-plane/envoy/config/core/v3"
	authv3 "github.com/envoyproxy/go-control-plane/envoy/service/auth/v3"
	"google.golang.org/protobuf/encoding/protowire"
	"google.golang.org/protobuf/proto"
	"google.golang.org/protobuf/reflect/protoreflect"

	"github.com/sealgate/sealgate/authserver/internal/reason"
	"github.com/sealgate/sealgate/internal/surface"
)

// checkMessage is an encoded CheckRequest. A check picks its few fields out of
// it, because decoding it whole costs more than the rest of the check.
type checkMessage []byte

// fieldPath leads through nested messages to a field.
type fieldPath []protowire.Number

var (
	sourceField      = pathIn(&authv3.CheckRequest{}, "attributes", "source")
	httpField        = pathIn(&authv3.CheckRequest{}, "attributes", "request", "http")
	extensionsField  = pathIn(&authv3.CheckRequest{}, "attributes", "context_extensions")
	peerField        = pathIn(&authv3.AttributeContext_Peer{}, "address", "socket_address", "address")
	certificateField = pathIn(&authv3.AttributeContext_Peer{}, "certificate")
	methodField      = pathIn(&authv3.AttributeContext_HttpRequest{}, "method")
	hostField        = pathIn(&authv3.AttributeContext_HttpRequest{}, "host")
	uriField         = pathIn(&authv3.AttributeContext_HttpRequest{}, "path")
	headersField     = pathIn(&authv3.AttributeContext_HttpRequest{}, "headers")
	rawHeadersField  = pathIn(&authv3.AttributeContext_HttpRequest{}, "header_map", "headers")
	// An entry of any map has its key and value where a HeaderValue does.
	keyField      = pathIn(&corev3.HeaderValue{}, "key")
	valueField    = pathIn(&corev3.HeaderValue{}, "value")
	rawValueField = pathIn(&corev3.HeaderValue{}, "raw_value")
)

func pathIn(message proto.Message, names ...protoreflect.Name) (path fieldPath) {
	within := message.ProtoReflect().Descriptor()
	for _, name := range names {
		field := within.Fields().ByName(name)
		path, within = append(path, field.Number()), field.Message()
	}
	return path
}

// request borrows from the message. One that makes no sense is denied, and is not an error:
// a client could otherwise pass, with a path that is not UTF-8, wherever Envoy has failure_mode_allow.
func (m checkMessage) request() Request {
	var read fieldReader
	source, original := read.one(m, sourceField), read.one(m, httpField)
	request := Request{
		ByHost: true, Method: read.text(original, methodField), Authority: read.text(original, hostField), URI: read.text(original, uriField),
		Peer: read.text(source, peerField), needsPeer: true, PeerCertificate: read.text(source, certificateField), encodings: envoyEncodings,
	}
	for entry := range read.each(m, extensionsField) {
		if read.text(entry, keyField) == surface.PolicyExtension {
			request.Policy, request.ByHost = read.text(entry, valueField), false
		}
	}
	// Envoy fills one or the other, according to encode_raw_headers.
	header := make(grpcHeader, 0, 32)
	for entry := range read.each(original, headersField) {
		header = append(header, headerLine{read.text(entry, keyField), read.text(entry, valueField)})
	}
	for entry := range read.each(original, rawHeadersField) {
		header = append(header, headerLine{read.text(entry, keyField), cmp.Or(borrow(read.one(entry, rawValueField)), read.text(entry, valueField))})
	}
	if read.failed {
		return Request{Fault: reason.MalformedRequest}
	}
	for _, line := range header {
		request.AddHeader(line.name, line.value)
	}
	request.Header = header
	return request
}

// fieldReader finds strings and messages in an encoded message, and remembers a failure.
type fieldReader struct{ failed bool }

// each yields the values of a repeated field.
func (r *fieldReader) each(message []byte, path fieldPath) iter.Seq[[]byte] {
	return func(yield func([]byte) bool) {
		last := len(path) - 1
		value, rest, found := r.next(r.one(message, path[:last]), path[last])
		for found && yield(value) {
			value, rest, found = r.next(rest, path[last])
		}
	}
}

// one fails on a field that comes twice, which Envoy never sends.
func (r *fieldReader) one(message []byte, path fieldPath) []byte {
	for _, number := range path {
		value, rest, _ := r.next(message, number)
		_, _, again := r.next(rest, number)
		message, r.failed = value, r.failed || again
	}
	return message
}

func (r *fieldReader) text(message []byte, path fieldPath) string {
	value := r.one(message, path)
	r.failed = r.failed || !utf8.Valid(value)
	return borrow(value)
}

func (r *fieldReader) next(message []byte, wanted protowire.Number) (value, rest []byte, found bool) {
	for len(message) > 0 {
		number, kind, size := protowire.ConsumeTag(message)
		if size < 0 || number == wanted && kind != protowire.BytesType {
			r.failed = true
			break
		}
		if message = message[size:]; kind == protowire.BytesType {
			value, size = protowire.ConsumeBytes(message)
		} else {
			size = protowire.ConsumeFieldValue(number, kind, message)
		}
		if size < 0 {
			r.failed = true
			break
		}
		if message = message[size:]; number == wanted {
			return value, message, true
		}
	}
	return nil, nil, false
}
