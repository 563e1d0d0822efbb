package pages

import (
	"bytes"
	"crypto/sha256"
	_ "embed"
	"encoding/hex"
	"net/http"
	"strings"
	"sync"
	"time"
)

// AssetPrefix is where ServeAsset must be routed, on the portal's host and on
// every protected host. Below it, a URL is VERSION/NAME.
const AssetPrefix = "/.sealgate/assets/"

const (
	styleName  = "style.css"
	scriptName = "script.js"
	markName   = "mark.svg"
	logoName   = "logo"
)

// assetPolicy applies when an asset is opened as a document. An SVG may then
// draw itself, but runs no script and has no access to the host's origin.
const assetPolicy = "default-src 'none'; style-src 'unsafe-inline'; img-src data:; frame-ancestors 'none'; sandbox"

var (
	//go:embed assets/style.css
	styleFile []byte
	//go:embed assets/script.js
	scriptFile []byte
	//go:embed assets/mark.svg
	markFile []byte
)

type asset struct {
	name, contentType string
	// version changes whenever data does.
	version string
	data    []byte
	// gzipped is data, compressed ahead of time. It is nil for a logo.
	gzipped []byte
}

func (a asset) url() string { return AssetPrefix + a.version + "/" + a.name }

func version(digest string) string { return digest[:min(len(digest), 16)] }

var builtIn = sync.OnceValue(func() map[string]asset {
	assets := map[string]asset{}
	for _, a := range []asset{
		{name: styleName, contentType: "text/css; charset=utf-8", data: styleFile},
		{name: scriptName, contentType: "text/javascript; charset=utf-8", data: scriptFile},
		{name: markName, contentType: svgType, data: markFile},
	} {
		sum := sha256.Sum256(a.data)
		a.version, a.gzipped = version(hex.EncodeToString(sum[:])), compress(a.data)
		assets[a.name] = a
	}
	return assets
})

// ServeAsset answers a request for a path below AssetPrefix.
func ServeAsset(w http.ResponseWriter, r *http.Request, brand Brand) {
	h := w.Header()
	SetSecurityHeaders(h)
	if r.Method != http.MethodGet && r.Method != http.MethodHead {
		h.Set("Allow", "GET, HEAD")
		http.Error(w, "method not allowed", http.StatusMethodNotAllowed)
		return
	}
	a, ok := findAsset(r.URL.Path, brand)
	if !ok {
		http.NotFound(w, r)
		return
	}

	// During an upgrade a page from one replica names a version that another
	// lacks. It gets what this one has, which must not be kept under that URL.
	if r.URL.Path == a.url() {
		h.Set("Cache-Control", "public, max-age=31536000, immutable")
	}
	h.Set("Content-Security-Policy", assetPolicy)
	h.Set("Content-Type", a.contentType)

	body, tag := a.data, a.version
	if a.gzipped != nil || a.contentType == svgType {
		h.Add("Vary", "Accept-Encoding")
		if acceptsGzip(r.Header) {
			if body = a.gzipped; body == nil {
				body = compress(a.data)
			}
			tag += "-gzip"
			h.Set("Content-Encoding", "gzip")
		}
	}
	h.Set("ETag", `"`+tag+`"`)
	http.ServeContent(w, r, "", time.Time{}, bytes.NewReader(body))
}

func findAsset(path string, brand Brand) (asset, bool) {
	rest, ok := strings.CutPrefix(path, AssetPrefix)
	if !ok {
		return asset{}, false
	}
	_, name, _ := strings.Cut(rest, "/")
	if name == logoName {
		return brand.logo()
	}
	a, ok := builtIn()[name]
	return a, ok
}

// IsAsset reports whether a path is for ServeAsset.
func IsAsset(path string) bool { return strings.HasPrefix(path, AssetPrefix) }
