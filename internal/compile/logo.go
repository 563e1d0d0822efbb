package compile

import (
	"bytes"
	"encoding/xml"
	"io"
	"net/http"

	"github.com/sealgate/sealgate/api/v1alpha1"
	"github.com/sealgate/sealgate/internal/compiled"
	"github.com/sealgate/sealgate/internal/textfile"
)

const maxLogoSize = 128 << 10

func compileLogo(ref *v1alpha1.SecretKeyRef, secrets Secrets, found *problems) *compiled.Logo {
	const field = "spec.branding.logoSecretRef"
	if ref == nil {
		return nil
	}
	data, ok := secrets.value(*ref, field, found)
	if !ok {
		return nil
	}
	contentType := imageType(data)
	if contentType == "" || len(data) > maxLogoSize {
		found.add(v1alpha1.ReasonInvalidSecret, field, "%s in Secret %s must be a PNG, JPEG, WebP or SVG image of at most %d KiB", ref.Key, ref.Name, maxLogoSize>>10)
		return nil
	}
	return &compiled.Logo{ContentType: contentType, Data: data}
}

func imageType(data []byte) string {
	switch sniffed := http.DetectContentType(data); sniffed {
	case "image/png", "image/jpeg", "image/webp":
		return sniffed
	}
	decoder := xml.NewDecoder(bytes.NewReader(textfile.Value(data)))
	// Only the root element's name is wanted, so the declared encoding does not matter.
	decoder.Strict, decoder.CharsetReader = false, func(_ string, input io.Reader) (io.Reader, error) { return input, nil }
	for {
		token, err := decoder.Token()
		if err != nil {
			return ""
		}
		if root, ok := token.(xml.StartElement); ok {
			if root.Name.Local != "svg" {
				return ""
			}
			return "image/svg+xml"
		}
	}
}
