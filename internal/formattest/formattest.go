// Package formattest holds a type that is stored as JSON to its fixtures.
package formattest

import (
	"bytes"
	"encoding"
	"encoding/json"
	"maps"
	"os"
	"path/filepath"
	"reflect"
	"slices"
	"testing"
)

// Check fails if reading a fixture as a T and writing it back loses or changes
// anything, or if T has a field that no fixture sets. A fixture is never edited:
// a new field needs a new one.
func Check[T any](t *testing.T, pattern string) {
	t.Helper()
	files, err := filepath.Glob(pattern)
	if err != nil || len(files) == 0 {
		t.Fatalf("no fixture matches %s: %v", pattern, err)
	}
	isSet := map[string]bool{}
	for _, file := range files {
		stored, err := os.ReadFile(file)
		if err != nil {
			t.Fatal(err)
		}
		var value T
		if err := json.Unmarshal(stored, &value); err != nil {
			t.Fatalf("%s: %v", file, err)
		}
		if written, err := json.Marshal(&value); err != nil || !holds(tree(written), tree(stored)) {
			t.Errorf("%s is written back as %s: %v", file, written, err)
		}
		survey(reflect.ValueOf(value), reflect.TypeFor[T]().Name(), isSet)
	}
	for _, field := range slices.Sorted(maps.Keys(isSet)) {
		if !isSet[field] {
			t.Errorf("%s is stored, but no fixture has it: add one that matches %s", field, pattern)
		}
	}
}

// tree takes valid JSON, and keeps its numbers exact.
func tree(text []byte) (value any) {
	decoder := json.NewDecoder(bytes.NewReader(text))
	decoder.UseNumber()
	_ = decoder.Decode(&value)
	return value
}

// holds allows the objects in whole to have further members.
func holds(whole, part any) bool {
	switch part := part.(type) {
	case map[string]any:
		members, _ := whole.(map[string]any)
		for name, member := range part {
			if !holds(members[name], member) {
				return false
			}
		}
		return members != nil
	case []any:
		items, _ := whole.([]any)
		return slices.EqualFunc(items, part, holds)
	}
	return whole == part
}

// survey notes, for each stored field that it reaches, whether it has been seen with a value.
func survey(value reflect.Value, path string, isSet map[string]bool) {
	if !value.IsValid() {
		return
	}
	switch kind := value.Kind(); {
	case kind == reflect.Pointer:
		survey(value.Elem(), path, isSet)
	case encodesItself(value.Type()):
	case kind == reflect.Slice, kind == reflect.Map:
		for _, item := range value.Seq2() {
			survey(item, path, isSet)
		}
	case kind == reflect.Struct:
		for field, member := range value.Fields() {
			if (field.IsExported() || field.Anonymous) && field.Tag.Get("json") != "-" {
				path := path + "." + field.Name
				isSet[path] = isSet[path] || !member.IsZero()
				survey(member, path, isSet)
			}
		}
	}
}

func encodesItself(t reflect.Type) bool {
	t = reflect.PointerTo(t)
	return t.Implements(reflect.TypeFor[json.Marshaler]()) || t.Implements(reflect.TypeFor[encoding.TextMarshaler]())
}
