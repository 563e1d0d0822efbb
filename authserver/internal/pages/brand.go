package pages

// Brand is the name and the logo at the top of every page.
type Brand struct {
	// Name is the organisation's name. Empty means "Sealgate".
	Name string
	// Logo is the organisation's logo. Nil means Sealgate's own mark.
	Logo *Logo
}

// Logo is a PNG, JPEG, WebP or SVG image.
type Logo struct {
	ContentType string
	Data        []byte
	// Digest is a hash of Data in hexadecimal, for the URL and the ETag.
	Digest string
}

const svgType = "image/svg+xml"

func (b Brand) name() string {
	if b.Name == "" {
		return "Sealgate"
	}
	return b.Name
}

// logo is the organisation's logo, if it has one that is an image. Assets are
// served from every protected host, where any other type could run as that app.
func (b Brand) logo() (asset, bool) {
	if b.Logo == nil {
		return asset{}, false
	}
	switch b.Logo.ContentType {
	case "image/png", "image/jpeg", "image/webp", svgType:
		return asset{name: logoName, contentType: b.Logo.ContentType, data: b.Logo.Data, version: version(b.Logo.Digest)}, true
	default:
		return asset{}, false
	}
}
