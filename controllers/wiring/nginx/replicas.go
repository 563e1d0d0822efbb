package nginx

import (
	"slices"
	"strings"

	"github.com/sealgate/sealgate/controllers/wiring"
)

// Replicas are the addresses of one of Sealgate's listeners.
type Replicas []wiring.Address

// ParseReplicas reads one HOST:PORT, or several with commas between.
func ParseReplicas(text string) (replicas Replicas, err error) {
	for part := range strings.SplitSeq(text, ",") {
		address, err := wiring.ParseAddress(part)
		if err != nil {
			return nil, err
		}
		if !slices.Contains(replicas, address) {
			replicas = append(replicas, address)
		}
	}
	return replicas, nil
}

func (r Replicas) String() string {
	parts := make([]string, len(r))
	for i, address := range r {
		parts[i] = address.String()
	}
	return strings.Join(parts, ",")
}

// Several reports whether nginx has another to turn to.
func (r Replicas) Several() bool { return len(r) > 1 }

// target is the host in proxy_pass: the upstream block's name, or the only address.
func (r Replicas) target(upstream string) string {
	if r.Several() {
		return upstream
	}
	return r.String()
}
