package snapshot

import "github.com/sealgate/sealgate/authserver/internal/pages"

// Brand is the top of every page. A nil Realm has Sealgate's own.
func (r *Realm) Brand() (brand pages.Brand) {
	if r == nil {
		return brand
	}
	brand.Name = r.Spec.Branding.Name
	if r.Logo != nil {
		brand.Logo = &pages.Logo{ContentType: r.Logo.ContentType, Data: r.Logo.Data, Digest: r.LogoDigest}
	}
	return brand
}
