package device

import (
	"net/http"
	"slices"
	"testing"
)

func FuzzCookies(f *testing.F) {
	first, second := Key{Generation: 1, Secret: [32]byte{1}}.Value(), Key{Generation: 2, Secret: [32]byte{2}}.Value()
	f.Add("d-1="+first+"; d-2="+second, second)
	f.Add("d-2=damaged; d-01="+first+"; d-4294967296=x; e-3="+second, first[1:])
	f.Add("", first[:8]+"\n"+first[8:])
	f.Add("d-00000000000000001=x", "")
	f.Add("", Key{Secret: [32]byte{1}}.Value())
	f.Fuzz(func(t *testing.T, header, value string) {
		if key := ParseKey(value); key != (Key{}) && (key.IsZero() || key.Value() != value) {
			t.Errorf("%q is read as the key %q of generation %d", value, key.Value(), key.Generation)
		}
		all := (&http.Request{Header: http.Header{"Cookie": {header}}}).Cookies()
		held := ReadCookies("d", all)
		if !held.Key.IsZero() && !slices.ContainsFunc(all, func(c *http.Cookie) bool { return c.Value == held.Key.Value() }) {
			t.Error("the key is in no cookie")
		}
		if outdated := held.Outdated(held.Key); len(outdated) > 8 || slices.Contains(outdated, held.Name(held.Key)) {
			t.Errorf("a browser that is to keep %s loses %q", held.Name(held.Key), outdated)
		}
		for _, name := range held.Outdated(held.Key) {
			// The names are sent back, in a reply that must fit a proxy's buffer.
			if len(name) > len("d-4294967295") {
				t.Errorf("the reply would name %q", name)
			}
		}
	})
}
