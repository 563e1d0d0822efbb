package compiled

import (
	"bytes"
	"crypto/sha256"
	"encoding/hex"
	"encoding/json"
	"errors"
	"fmt"
	"strconv"
)

// SecretType is the type of every compiled Secret.
const SecretType = "sealgate.io/compiled"

// Format is the version of the encoding.
const Format = 1

const (
	formatKey   = "format"
	payloadKey  = "compiled.json"
	checksumKey = "sha256"
)

// ErrNewerFormat marks a Secret that a later release wrote.
var ErrNewerFormat = errors.New("a newer Sealgate wrote it: upgrade this one")

// Encode returns the data of an object's Secret. Equal objects give equal bytes.
func Encode(object Object) map[string][]byte {
	payload := marshal(object)
	return map[string][]byte{
		formatKey:   []byte(strconv.Itoa(Format)),
		payloadKey:  payload,
		checksumKey: checksum(payload),
	}
}

// Decode is the inverse of Encode. The checksum is no defence against someone
// who may write Secrets; it keeps a slip of the hand from taking effect before
// the operator repairs it. An unknown field is an error, because a server that
// skipped a newer release's condition on a rule would admit too much.
func Decode(secretName string, data map[string][]byte) (Object, error) {
	ref, ok := ParseSecretName(secretName)
	if !ok {
		return nil, errors.New("its name is not that of a compiled Secret")
	}
	switch format, _ := strconv.Atoi(string(data[formatKey])); {
	case format > Format:
		return nil, fmt.Errorf("its format is %d: %w", format, ErrNewerFormat)
	case format < 1:
		return nil, errors.New("it has no format version")
	case !bytes.Equal(data[checksumKey], checksum(data[payloadKey])):
		return nil, errors.New("its checksum is wrong: edit the resource, not its compiled Secret")
	}
	object := ref.Kind.newObject()
	decoder := json.NewDecoder(bytes.NewReader(data[payloadKey]))
	decoder.DisallowUnknownFields()
	if err := decoder.Decode(object); err != nil {
		return nil, fmt.Errorf("%w; perhaps %w", err, ErrNewerFormat)
	}
	if object.Ref() != ref {
		return nil, fmt.Errorf("it holds %s instead of %s", object.Ref(), ref)
	}
	if keys, ok := object.(interface{ check() error }); ok {
		if err := keys.check(); err != nil {
			return nil, err
		}
	}
	return object, nil
}

// Equal reports whether two objects, either of which may be nil, encode alike.
func Equal(a, b Object) bool { return a == b || bytes.Equal(marshal(a), marshal(b)) }

// Size is the length in bytes of an object's payload.
func Size(object Object) int { return len(marshal(object)) }

func (k Kind) newObject() Object {
	switch k {
	case KindKeyStore:
		return &KeyStore{}
	case KindRealmKey:
		return &RealmKey{}
	case KindDevicePolicy:
		return &DevicePolicy{}
	case KindRealm:
		return &Realm{}
	case KindTrustedDomain:
		return &TrustedDomain{}
	default:
		return &AuthPolicy{}
	}
}

func marshal(object Object) []byte {
	payload, err := json.Marshal(object)
	if err != nil {
		panic(fmt.Sprintf("a compiled object holds only plain data: %v", err))
	}
	return payload
}

func checksum(payload []byte) []byte {
	sum := sha256.Sum256(payload)
	return hex.AppendEncode(nil, sum[:])
}
