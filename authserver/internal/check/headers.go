package check

import (
	"iter"
	"strings"
	"unsafe"

	"github.com/valyala/fasthttp"
)

// borrow reads bytes of a connection's buffer as text, without a copy. They
// stand still until the reply is sent, so whatever outlives it must be cloned.
func borrow(buffer []byte) string {
	return unsafe.String(unsafe.SliceData(buffer), len(buffer)) //nolint:gosec // See above.
}

// httpHeader and grpcHeader implement module.Header on the proxy's own message,
// so that a request whose headers no module reads pays for no copy.
type httpHeader struct{ header *fasthttp.RequestHeader }

// lines yields each name and value as they were sent, borrowed. fasthttp has
// checked their syntax. The rest of a folded line has the name foldedLine.
func (h httpHeader) lines() iter.Seq2[string, string] {
	return func(yield func(name, value string) bool) {
		for block := borrow(h.header.RawHeaders()); ; {
			end := strings.IndexByte(block, '\n')
			if end < 0 {
				return
			}
			name, value, found := cutLine(block[:end])
			if block = block[end+1:]; !found || !yield(name, value) {
				return
			}
		}
	}
}

const foldedLine = " "

// cutLine finds nothing in the empty line at the end.
func cutLine(line string) (name, value string, found bool) {
	if line != "" && isBlank(line[0]) {
		return foldedLine, "", true
	}
	colon := strings.IndexByte(line, ':')
	if colon < 0 {
		return "", "", false
	}
	start, end := colon+1, len(line)
	for start < end && isBlank(line[start]) {
		start++
	}
	for start < end && (line[end-1] == '\r' || isBlank(line[end-1])) {
		end--
	}
	return line[:colon], line[start:end], true
}

func isBlank(c byte) bool { return c == ' ' || c == '\t' }

// sameName compares the names of headers. Most differ in length.
func sameName(a, b string) bool { return len(a) == len(b) && (a == b || strings.EqualFold(a, b)) }

func (h httpHeader) Values(name string) (values []string) {
	for key, value := range h.lines() {
		if sameName(key, name) {
			values = append(values, strings.Clone(value))
		}
	}
	return values
}

type grpcHeader []headerLine

type headerLine struct{ name, value string }

func (h grpcHeader) Values(name string) (values []string) {
	for _, line := range h {
		if sameName(line.name, name) {
			values = append(values, strings.Clone(line.value))
		}
	}
	return values
}
