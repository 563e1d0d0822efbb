package module

import (
	"maps"
	"slices"

	"github.com/sealgate/sealgate/api/v1alpha1"
	"github.com/sealgate/sealgate/internal/devicetoken"
)

// deviceToken looks tokens up by their hash, so the time it takes tells nothing about one.
type deviceToken struct {
	*v1alpha1.DeviceTokenModule
	records map[devicetoken.Hash]devicetoken.Record
}

func newDeviceToken(spec *v1alpha1.DeviceTokenModule, at place) *deviceToken {
	m := &deviceToken{spec, map[devicetoken.Hash]devicetoken.Record{}}
	if spec.RequireSerialNumber && at.from.SerialNumber == nil {
		at.in("requireSerialNumber").invalid("no request can give a serial number: set deviceTypes.from.serialNumber")
	}
	if at = at.in("secretName"); at.hasSecret(spec.SecretName) {
		for _, id := range slices.Sorted(maps.Keys(at.secrets[spec.SecretName])) {
			if record, ok := load(at, v1alpha1.SecretKeyRef{Name: spec.SecretName, Key: id}, devicetoken.ParseRecord); ok {
				m.records[record.Hash] = record
			}
		}
	}
	return m
}

func (*deviceToken) scheme() string { return bearer }

func (m *deviceToken) verify(r *Request) (string, *Refusal) {
	token, refusal := r.token(m.Header)
	if refusal != nil {
		return "", refusal
	}
	hash, wellFormed := devicetoken.HashOf(token)
	switch record, known := m.records[hash]; {
	case !wellFormed:
		return "", refuse(Malformed, "the token is not a device token")
	case !known:
		return "", refuse(Invalid, "the token is not in the Secret")
	case !record.ExpiresAt.IsZero() && !r.Now.Before(record.ExpiresAt):
		return "", refuse(Expired, "the token has expired")
	case r.serialNumber != record.Serial && (r.serialNumber != "" || m.RequireSerialNumber):
		return "", refuse(Invalid, "the request does not give the token's serial number")
	default:
		return record.Serial, nil
	}
}
