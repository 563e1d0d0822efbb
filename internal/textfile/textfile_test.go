package textfile

import (
	"strings"
	"testing"
)

func TestDecode(t *testing.T) {
	for name, data := range map[string]string{
		"plain":                  "a\né\n",
		"Windows":                "\ufeffa\r\né\r\n",
		"carriage returns":       "a\ré\r",
		"joined with cat":        "\ufeffa\n\ufeffé\n",
		"UTF-16LE":               "\xff\xfea\x00\r\x00\n\x00\xe9\x00\n\x00",
		"UTF-16BE":               "\xfe\xff\x00a\x00\n\x00\xe9\x00\n",
		"UTF-16LE, with no mark": "a\x00\n\x00\xe9\x00\n\x00",
		"UTF-16BE, with no mark": "\x00a\x00\n\x00\xe9\x00\n",
	} {
		if got, err := Decode([]byte(data)); err != nil || got != "a\né\n" {
			t.Errorf("%s: got %q, %v", name, got, err)
		}
	}
	for name, data := range map[string]string{
		"Latin-1": "caf\xe9", "cut short": "\xff\xfea\x00b", "UTF-32": "\xff\xfe\x00\x00a\x00\x00\x00", "zero-filled": "ab\x00\x00",
	} {
		if got, err := Decode([]byte(data)); err == nil {
			t.Errorf("%s was read as %q", name, got)
		}
	}
}

func TestAnUnknownEncodingIsPlaced(t *testing.T) {
	if _, err := Decode([]byte("a\r\nb\r\ncaf\xe9\r\n")); err == nil || !strings.HasPrefix(err.Error(), "line 3: ") {
		t.Errorf("got %v", err)
	}
}

func TestValue(t *testing.T) {
	for saved, want := range map[string]string{
		" pé \n":                            " pé ",
		"\ufeffpé\r\n":                      "pé",
		"\xff\xfep\x00\xe9\x00\r\x00\n\x00": "pé",
		"\ufeffa\r\n\ufeffb\r\n":            "a\r\nb",
	} {
		if got := Value([]byte(saved)); string(got) != want {
			t.Errorf("%q: got %q, want %q", saved, got, want)
		}
	}
	const random = "\x9c\x41\xd7\x63\x88\xb2\x15\x7e\xc4\x59"
	for _, key := range []string{random + "\n", "\ufeff" + random, "\xff\xfe" + random, "a\x00" + random} {
		if got := Value([]byte(key)); string(got) != key {
			t.Errorf("the key %q became %q", key, got)
		}
	}
}

func TestSuggest(t *testing.T) {
	for word, want := range map[string]string{"portalUrl": "portalURL", "host": "hosts", "rlues": "rules", "colour": ""} {
		if got := Suggest(word, []string{"rules", "hosts", "portalURL"}); got != want {
			t.Errorf("%s: got %q", word, got)
		}
	}
}
