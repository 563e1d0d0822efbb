package module

import (
	"regexp"
	"slices"
	"strings"

	"github.com/sealgate/sealgate/api/v1alpha1"
	"github.com/sealgate/sealgate/internal/hostname"
)

const (
	maxName  = 255
	nameRule = "at most 255 printable ASCII characters, with no comma, and no space at either end"
)

// validName refuses what an app could misread in a header.
func validName(name string) bool {
	return name != "" && len(name) <= maxName && name == strings.TrimSpace(name) &&
		!strings.ContainsFunc(name, func(r rune) bool { return r < ' ' || r > '~' || r == ',' })
}

// patterns is zero where the spec sets none, and then matches everything.
type patterns struct{ either *regexp.Regexp }

func newPatterns(written v1alpha1.Patterns) patterns {
	if len(written) == 0 {
		return patterns{}
	}
	var each []string
	for _, pattern := range written {
		pattern, open := strings.CutSuffix(pattern, "*")
		parts := strings.Split(strings.ToValidUTF8(pattern, "?"), "*")
		for i, part := range parts {
			parts[i] = regexp.QuoteMeta(part)
		}
		expression := strings.Join(parts, "[^/]*")
		if open {
			expression += ".*"
		}
		each = append(each, expression)
	}
	return patterns{regexp.MustCompile("^(?:" + strings.Join(each, "|") + ")$")}
}

// newDNSPatterns compares as DNS does: in any case, and with international names in Punycode.
func newDNSPatterns(written v1alpha1.Patterns) patterns {
	if len(written) == 0 {
		return patterns{}
	}
	var ascii v1alpha1.Patterns
	for _, pattern := range written {
		labels := strings.Split(strings.TrimSuffix(pattern, "."), ".")
		for i, label := range labels {
			if name, err := hostname.Canonical(label); err == nil {
				labels[i] = name
			}
		}
		ascii = append(ascii, strings.Join(labels, "."))
	}
	return patterns{regexp.MustCompile("(?i)" + newPatterns(ascii).either.String())}
}

func (p patterns) isSet() bool { return p.either != nil }

// first returns the first of values that matches, or "".
func (p patterns) first(values ...string) string {
	if i := slices.IndexFunc(values, func(v string) bool { return !p.isSet() || p.either.MatchString(v) }); i >= 0 {
		return values[i]
	}
	return ""
}
