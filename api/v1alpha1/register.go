// Package v1alpha1 holds Sealgate's custom resources. It is the only package of
// this module that other programs may import.
//
// +kubebuilder:object:generate=true
// +groupName=sealgate.io
package v1alpha1

import (
	metav1 "k8s.io/apimachinery/pkg/apis/meta/v1"
	"k8s.io/apimachinery/pkg/runtime"
	"k8s.io/apimachinery/pkg/runtime/schema"
)

// GroupVersion is the API group and version of every kind in this package.
var GroupVersion = schema.GroupVersion{Group: "sealgate.io", Version: "v1alpha1"}

// AddToScheme registers every kind in this package.
func AddToScheme(scheme *runtime.Scheme) error {
	scheme.AddKnownTypes(GroupVersion,
		&KeyStore{}, &KeyStoreList{},
		&Realm{}, &RealmList{},
		&TrustedDomain{}, &TrustedDomainList{},
		&DevicePolicy{}, &DevicePolicyList{},
		&AuthPolicy{}, &AuthPolicyList{},
	)
	metav1.AddToGroupVersion(scheme, GroupVersion)
	return nil
}
