package profile

import (
	"encoding/json"
	"os"
	"reflect"
	"testing"
)

// The fixture has every field of its schema version, and must never change.
func TestAStoredProfileLosesNothing(t *testing.T) {
	stored, err := os.ReadFile("testdata/schema3.json")
	if err != nil {
		t.Fatal(err)
	}
	var p Profile
	if err := json.Unmarshal(stored, &p); err != nil {
		t.Fatal(err)
	}
	written, _ := json.Marshal(&p)
	var before, after map[string]any
	_, _ = json.Unmarshal(stored, &before), json.Unmarshal(written, &after)
	if !reflect.DeepEqual(before, after) {
		t.Errorf("it is written back as %s", written)
	}
}
