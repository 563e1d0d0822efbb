package pages

import (
	"bytes"
	"net/http"
	"net/http/httptest"
	"strings"
	"testing"
)

var branded = Brand{Logo: &Logo{ContentType: svgType, Data: []byte("<svg><script>alert(1)</script></svg>"), Digest: "0123456789abcdef0123"}}

func serve(r *http.Request, brand Brand) *httptest.ResponseRecorder {
	w := httptest.NewRecorder()
	ServeAsset(w, r, brand)
	return w
}

func TestLinkedAssetsAreServedAndCached(t *testing.T) {
	for _, brand := range []Brand{{}, branded} {
		page := render(t, brand, SignIn{})
		for url, contentType := range map[string]string{
			page.find("link", attributes{"rel": "stylesheet"})[0]["href"]: "text/css",
			page.find("link", attributes{"rel": "icon"})[0]["href"]:       svgType,
			page.find("script", nil)[0]["src"]:                            "text/javascript",
			page.find("img", nil)[0]["src"]:                               svgType,
		} {
			plain := serve(get(url), brand)
			h := plain.Header()
			if plain.Code != http.StatusOK || !strings.HasPrefix(h.Get("Content-Type"), contentType) || h.Get("Vary") != "Accept-Encoding" ||
				!strings.Contains(h.Get("Cache-Control"), "immutable") || h.Get("X-Content-Type-Options") != "nosniff" {
				t.Errorf("%s: %d %v", url, plain.Code, h)
			}

			r := get(url)
			r.Header.Set("Accept-Encoding", "gzip")
			packed := serve(r, brand)
			if !bytes.Equal(gunzip(t, packed.Body), plain.Body.Bytes()) || packed.Header().Get("ETag") == h.Get("ETag") {
				t.Errorf("%s: the compressed form differs, or shares an ETag", url)
			}
			r.Header.Set("If-None-Match", packed.Header().Get("ETag"))
			if code := serve(r, brand).Code; code != http.StatusNotModified {
				t.Errorf("%s: revalidation gave %d", url, code)
			}
		}
	}
}

func TestAnotherVersionIsServedButNotCached(t *testing.T) {
	for _, name := range []string{styleName, logoName} {
		w := serve(get(AssetPrefix+"feedface/"+name), branded)
		if w.Code != http.StatusOK || w.Header().Get("Cache-Control") != "no-store" {
			t.Errorf("%s: %d %v", name, w.Code, w.Header())
		}
	}
}

func TestAnSVGLogoRunsNoScript(t *testing.T) {
	w := serve(get(render(t, branded, SignIn{}).find("img", nil)[0]["src"]), branded)
	policy := w.Header().Get("Content-Security-Policy")
	if !bytes.Equal(w.Body.Bytes(), branded.Logo.Data) || !strings.HasSuffix(policy, "; sandbox") ||
		!strings.HasPrefix(policy, "default-src 'none'") || strings.Contains(policy, "script") {
		t.Errorf("%q is served under %q", w.Body, policy)
	}
}

func TestALogoThatIsNoImageIsIgnored(t *testing.T) {
	brand := Brand{Logo: &Logo{ContentType: "text/html", Data: []byte("<p>"), Digest: "ab"}}
	if code := serve(get(AssetPrefix+"ab/logo"), brand).Code; code != http.StatusNotFound {
		t.Errorf("status = %d", code)
	}
	if src := render(t, brand, SignIn{}).find("img", nil)[0]["src"]; !strings.HasSuffix(src, markName) {
		t.Errorf("the page shows %s", src)
	}
}

func TestNothingElseIsServed(t *testing.T) {
	for _, path := range []string{"/", "v/style.css/", "", "v", "v/logo", "v/../templates/layout.html", "v/layout.html"} {
		if w := serve(get(AssetPrefix+path), Brand{}); w.Code != http.StatusNotFound || w.Header().Get("Cache-Control") != "no-store" {
			t.Errorf("%q: %d %v", path, w.Code, w.Header())
		}
	}
	if w := serve(httptest.NewRequest(http.MethodPost, builtIn()[styleName].url(), nil), Brand{}); w.Code != http.StatusMethodNotAllowed {
		t.Errorf("POST: %d", w.Code)
	}
}
