package module

import (
	"slices"
	"strings"

	"github.com/go-jose/go-jose/v4"
	"github.com/go-jose/go-jose/v4/jwt"

	"github.com/sealgate/sealgate/api/v1alpha1"
)

const maxTokenSize = 8 << 10

var tokenAlgorithms = []jose.SignatureAlgorithm{
	jose.RS256, jose.RS384, jose.RS512, jose.PS256, jose.PS384, jose.PS512, jose.ES256, jose.ES384, jose.ES512, jose.EdDSA, jose.HS256,
}

// partnerToken verifies JWTs. Keys come only from the spec, never from a token's own header.
type partnerToken struct {
	audience string
	header   v1alpha1.HeaderName
	partners []*partner
}

type partner struct {
	name, issuer string
	keys         []Key
	jwks         *KeySource
	minting      *minting
	subjects     patterns
}

func newPartnerToken(spec *v1alpha1.PartnerTokenModule, at place) *partnerToken {
	m := &partnerToken{audience: spec.Audience, header: spec.Header}
	for i, written := range spec.Partners {
		at := at.item("partners", i)
		p := &partner{
			name: written.Name, issuer: written.Issuer, subjects: newPatterns(written.Subjects),
			keys:    slices.Concat(loadEach(at, "keySecretRefs", written.KeySecretRefs, parsePublicKeys)...),
			jwks:    newKeySource(written.JWKS, at.in("jwks")),
			minting: newMinting(written.Minting, written.Name, at.in("minting")),
		}
		for _, secret := range loadEach(at, "sharedSecretRefs", written.SharedSecretRefs, sharedSecret) {
			p.keys = append(p.keys, Key{material: secret})
		}
		switch signs := len(written.KeySecretRefs)+len(written.SharedSecretRefs) > 0 || written.JWKS != nil; {
		case signs != (p.issuer != "") || !signs && p.minting == nil:
			at.invalid("set issuer with keySecretRefs, sharedSecretRefs or jwks for a partner that signs tokens, or minting for one that gets them from the portal")
		case signs && (strings.HasPrefix(p.issuer, mintedIssuer) || m.issuedBy(p.issuer) != nil):
			at.in("issuer").invalid("%q is another partner's, or the portal's: list each issuer once", p.issuer)
		default:
			m.partners = append(m.partners, p)
		}
	}
	return m
}

func (m *partnerToken) issuedBy(issuer string) *partner {
	for _, p := range m.partners {
		if issuer != "" && (p.issuer == issuer || p.minting != nil && p.minting.issuer == issuer) {
			return p
		}
	}
	return nil
}

func (*partnerToken) scheme() string { return bearer }

func (m *partnerToken) verify(r *Request) (string, *Refusal) {
	text, refusal := r.token(m.header)
	if refusal != nil {
		return "", refusal
	}
	if len(text) > maxTokenSize {
		return "", refuse(Malformed, "the token is too long")
	}
	var claims jwt.Claims
	token, err := jwt.ParseSigned(text, tokenAlgorithms)
	if err != nil || token.UnsafeClaimsWithoutVerification(&claims) != nil {
		return "", refuse(Malformed, "the token is not a JWT signed with a supported algorithm")
	}
	p := m.issuedBy(claims.Issuer)
	if p == nil {
		return "", refuse(Invalid, "the token's issuer is not a partner")
	}
	switch refusal := p.checkSignature(r, token, claims.Issuer); {
	case refusal != nil:
		return "", refusal
	case !claims.Audience.Contains(m.audience):
		return "", refuse(Invalid, "the token is for another audience")
	case claims.Expiry == nil:
		return "", refuse(Invalid, "the token has no expiry")
	case !r.Now.Before(claims.Expiry.Time()):
		return "", refuse(Expired, "the token has expired")
	case claims.NotBefore.Time().After(r.Now.Add(clockSkew)):
		return "", refuse(Expired, "the token is not valid yet")
	case !p.mayVouchFor(claims.Subject):
		return "", refuse(Invalid, "the token's subject is not among the partner's subjects, or is not "+nameRule)
	}
	return p.name + "/" + claims.Subject, nil
}

func (p *partner) mayVouchFor(subject string) bool {
	return validName(subject) && p.subjects.first(subject) != ""
}

func (p *partner) checkSignature(r *Request, token *jwt.JSONWebToken, issuer string) *Refusal {
	header := token.Headers[0]
	verifies := func(key Key) bool {
		return (key.id == "" || header.KeyID == "" || key.id == header.KeyID) &&
			(key.algorithm == "" || key.algorithm == header.Algorithm) && token.Claims(key.material) == nil
	}
	keys := p.keys
	if issuer != p.issuer {
		keys = p.minting.keys(r.RealmKey)
	}
	if slices.ContainsFunc(keys, verifies) {
		return nil
	}
	if issuer == p.issuer && p.jwks != nil && r.KeySets != nil {
		fetched := r.KeySets.Keys(*p.jwks, r.Now)
		if slices.ContainsFunc(fetched, verifies) {
			return nil
		}
		if !slices.ContainsFunc(fetched, func(key Key) bool { return key.id != "" && key.id == header.KeyID }) {
			r.KeySets.Missed(*p.jwks)
			return refuse(Invalid, "the token's key is not among those fetched from the JWKS")
		}
	}
	return refuse(Invalid, "the token's signature matches none of the partner's keys")
}
