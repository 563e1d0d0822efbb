package pages

import (
	"bytes"
	"compress/gzip"
	"net/http"
	"strconv"
	"strings"
	"sync"
)

// acceptsGzip follows RFC 9110, section 12.5.3: a weight of zero is a refusal,
// and "*" stands only for codings that are not named.
func acceptsGzip(h http.Header) bool {
	wildcard := false
	for _, line := range h.Values("Accept-Encoding") {
		for entry := range strings.SplitSeq(strings.ToLower(line), ",") {
			coding, weight, _ := strings.Cut(entry, ";")
			switch strings.TrimSpace(coding) {
			case "gzip", "x-gzip":
				return isPositive(weight)
			case "*":
				wildcard = isPositive(weight)
			}
		}
	}
	return wildcard
}

func isPositive(weight string) bool {
	if weight = strings.TrimSpace(weight); weight == "" {
		return true
	}
	q, err := strconv.ParseFloat(strings.TrimPrefix(weight, "q="), 64)
	return err == nil && q > 0
}

// A gzip.Writer holds most of a megabyte, far more than any page.
var compressors = sync.Pool{New: func() any { return gzip.NewWriter(nil) }}

func compress(data []byte) []byte {
	var out bytes.Buffer
	z := compressors.Get().(*gzip.Writer)
	defer compressors.Put(z)
	z.Reset(&out)
	// Writing to a bytes.Buffer cannot fail.
	_, _ = z.Write(data)
	_ = z.Close()
	return out.Bytes()
}
