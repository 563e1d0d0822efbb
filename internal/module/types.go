package module

import (
	"cmp"
	"net/url"
	"slices"
	"strings"

	"github.com/sealgate/sealgate/api/v1alpha1"
	"github.com/sealgate/sealgate/internal/compiled"
)

// Types are a DevicePolicy's chains. To a nil *Types every request is a browser's.
type Types struct {
	from    v1alpha1.DeviceTypeSource
	serials *serialTable
	// byClaim has each name and alias, in lower case.
	byClaim map[string]*Chain
	chains  []*Chain
	unknown *Chain
}

// Build prepares the device types of the named DevicePolicy. spec may be nil.
func Build(policy string, spec *v1alpha1.DeviceTypes, secrets compiled.Secrets) (*Types, Findings) {
	if spec == nil {
		return nil, Findings{}
	}
	found := Findings{Used: compiled.Secrets{}}
	at := place{field: "spec.deviceTypes", secrets: secrets, found: &found, chain: policy, from: &spec.From}
	t := &Types{from: spec.From, byClaim: map[string]*Chain{v1alpha1.DeviceTypeBrowser: browserChain}}
	for i, written := range spec.Types {
		t.byClaim[written.Name] = newChain(written.Name, &written.Chain, at.item("types", i))
		t.chains = append(t.chains, t.byClaim[written.Name])
	}
	for i, written := range spec.Types {
		for j, alias := range written.Aliases {
			if other := t.byClaim[strings.ToLower(alias)]; other != nil {
				at.item("types", i).item("aliases", j).invalid("%q already means the type %s, since case is ignored: remove it", alias, other.Type)
			} else {
				t.byClaim[strings.ToLower(alias)] = t.chains[i]
			}
		}
	}
	if spec.Unknown != nil {
		t.unknown = newChain(v1alpha1.DeviceTypeUnknown, spec.Unknown, at.in("unknown"))
		t.chains = append(t.chains, t.unknown)
	}
	if serial := spec.From.SerialNumber; serial != nil && serial.TableSecretRef != nil {
		table, _ := load(at.in("from.serialNumber.tableSecretRef"), *serial.TableSecretRef, parseSerialTable)
		t.serials = &table
	}
	slices.Sort(found.Wanted)
	found.Wanted = slices.Compact(found.Wanted)
	return t, found
}

// Claimed returns the chain of a claimed type, or nil if that is denied.
func (t *Types) Claimed(claim string) *Chain {
	claim = strings.ToLower(cmp.Or(claim, v1alpha1.DeviceTypeBrowser))
	switch {
	case t != nil:
		return cmp.Or(t.byClaim[claim], t.unknown)
	case claim == v1alpha1.DeviceTypeBrowser:
		return browserChain
	}
	return nil
}

// Choose returns the chain of the type that a request claims.
func (t *Types) Choose(r *Request) (*Chain, *Refusal) {
	if t == nil {
		return browserChain, nil
	}
	claim, once := r.field(t.from.RequestField)
	if serial := t.from.SerialNumber; serial != nil && once {
		r.serialNumber, once = r.field(serial.RequestField)
	}
	if !once {
		return nil, refuse(AmbiguousType, "the type or the serial number came more than once")
	}
	if t.serials != nil && r.serialNumber != "" {
		claim = cmp.Or(t.serials.typeOf(r.serialNumber), claim, v1alpha1.DeviceTypeUnknown)
	}
	if chain := t.Claimed(claim); chain != nil {
		return chain, nil
	}
	return nil, refuse(UnknownType, "the DevicePolicy has no such type, and no chain for unknown ones")
}

// field is not ok if the value comes twice, since the app might read the other.
func (r *Request) field(where v1alpha1.RequestField) (value string, ok bool) {
	var values []string
	if where.Header != "" {
		values = r.Header.Values(string(where.Header))
	}
	if _, query, _ := strings.Cut(r.URI, "?"); len(values) == 0 && where.QueryParameter != "" && query != "" {
		// The app's other parameters need not be well formed.
		parsed, _ := url.ParseQuery(query)
		values = parsed[where.QueryParameter]
	}
	if len(values) != 1 {
		return "", len(values) == 0
	}
	return values[0], true
}
