package pages

import (
	"compress/gzip"
	"io"
	"net/http"
	"net/http/httptest"
	"strings"
	"testing"

	"golang.org/x/net/html"
)

func respond(t *testing.T, r *http.Request, brand Brand, page Page) *httptest.ResponseRecorder {
	t.Helper()
	w := httptest.NewRecorder()
	if err := Render(w, r, http.StatusForbidden, brand, page); err != nil {
		t.Fatal(err)
	}
	return w
}

func get(path string) *http.Request { return httptest.NewRequest(http.MethodGet, path, nil) }

// document is a page as a browser parses it.
type document struct{ root *html.Node }

func render(t *testing.T, brand Brand, page Page) document {
	t.Helper()
	root, err := html.Parse(respond(t, get("/"), brand, page).Body)
	if err != nil {
		t.Fatal(err)
	}
	return document{root}
}

type attributes = map[string]string

// find returns the elements with a tag, or any for "", that have the wanted attributes.
func (d document) find(tag string, want attributes) (found []attributes) {
	for n := range d.root.Descendants() {
		if n.Type != html.ElementNode || tag != "" && n.Data != tag {
			continue
		}
		have, matched := attributes{}, 0
		for _, a := range n.Attr {
			have[a.Key] = a.Val
			if value, ok := want[a.Key]; ok && value == a.Val {
				matched++
			}
		}
		if matched == len(want) {
			found = append(found, have)
		}
	}
	return found
}

// shape lists the elements and their attributes' names.
func (d document) shape() (shape []string) {
	for n := range d.root.Descendants() {
		if n.Type == html.ElementNode {
			shape = append(shape, "<"+n.Data)
			for _, a := range n.Attr {
				shape = append(shape, a.Key)
			}
		}
	}
	return shape
}

func (d document) text() string {
	var text strings.Builder
	for n := range d.root.Descendants() {
		if n.Type == html.TextNode {
			text.WriteString(n.Data)
		}
	}
	return text.String()
}

func gunzip(t *testing.T, body io.Reader) []byte {
	t.Helper()
	z, err := gzip.NewReader(body)
	if err != nil {
		t.Fatal(err)
	}
	data, err := io.ReadAll(z)
	if err != nil {
		t.Fatal(err)
	}
	return data
}
