package main

import (
	"os"
	"reflect"
	"slices"
	"strings"
	"testing"
)

func TestEveryTemplateHasASample(t *testing.T) {
	files, err := os.ReadDir("../templates")
	if err != nil {
		t.Fatal(err)
	}
	for _, file := range files {
		// set-up-totp.html is the template of SetUpTOTP.
		page := strings.NewReplacer("-", "", ".html", "").Replace(file.Name())
		shows := func(s sample) bool { return strings.EqualFold(reflect.TypeOf(s.Page).Name(), page) }
		if page != "layout" && !slices.ContainsFunc(samples(), shows) {
			t.Errorf("no sample shows %s, so nothing audits it: add one", file.Name())
		}
	}
}
