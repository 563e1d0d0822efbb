package wiring

import (
	"strings"
	"testing"

	"k8s.io/apimachinery/pkg/util/validation"
)

func TestObjectNamesAreValidAndDistinct(t *testing.T) {
	long, seen := strings.Repeat("a", 32)+"."+strings.Repeat("b", 200), map[string]bool{}
	for _, parts := range [][]string{{"a.b"}, {"a-b"}, {"*.a.b"}, {"a", "b"}, {"a", "b", ""}, {"ab"}, {long + "1"}, {long + "2"}, {""}} {
		name := ObjectName(parts[0], parts[1:]...)
		if problems := validation.IsDNS1123Label(name); len(problems) > 0 || seen[name] {
			t.Errorf("%q is named %s: seen before %v, %v", parts, name, seen[name], problems)
		}
		seen[name] = true
	}
}

// A later release that named things differently could no longer find the wiring of this one.
func TestObjectNamesAreStable(t *testing.T) {
	if got, want := ObjectName("web"), "sealgate-web-4b5e57f6eb2f42b9039b"; got != want {
		t.Errorf("got %s, want %s", got, want)
	}
}
