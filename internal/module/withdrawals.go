package module

import (
	"math/big"
	"slices"
	"strings"

	"github.com/sealgate/sealgate/api/v1alpha1"
)

// WithWithdrawals returns a copy of spec that also denies what edit denies in
// the types of the same name. It gains no problem that spec does not have.
func WithWithdrawals(spec, edit *v1alpha1.DeviceTypes) *v1alpha1.DeviceTypes {
	if spec = spec.DeepCopy(); spec == nil || edit == nil {
		return spec
	}
	for i, kept := range spec.Types {
		for _, edited := range edit.Types {
			if edited.Name == kept.Name {
				withdraw(kept.Name, &spec.Types[i].Chain, &edited.Chain)
			}
		}
	}
	if spec.Unknown != nil && edit.Unknown != nil {
		withdraw(v1alpha1.DeviceTypeUnknown, spec.Unknown, edit.Unknown)
	}
	return spec
}

func withdraw(name string, chain, edit *v1alpha1.Chain) {
	for _, device := range edit.DeniedDevices {
		// As in newChain, a name that lacks its type is denied all the same.
		chain.DeniedDevices = appendNew(chain.DeniedDevices, name+"/"+strings.TrimPrefix(device, name+"/"))
	}
	kept, edited := certificateModule(chain), certificateModule(edit)
	if kept == nil || edited == nil {
		return
	}
	for _, written := range edited.DeniedSerialNumbers {
		if _, ok := parseSerialNumber(written); ok {
			kept.DeniedSerialNumbers = appendNew(kept.DeniedSerialNumbers, written)
		}
	}
}

func certificateModule(chain *v1alpha1.Chain) *v1alpha1.ClientCertificateModule {
	for _, written := range chain.Modules {
		if written.ClientCertificate != nil {
			return written.ClientCertificate
		}
	}
	return nil
}

func parseSerialNumber(written string) (*big.Int, bool) {
	return new(big.Int).SetString(strings.ReplaceAll(written, ":", ""), 16)
}

func appendNew(list []string, entry string) []string {
	if slices.Contains(list, entry) {
		return list
	}
	return append(list, entry)
}
