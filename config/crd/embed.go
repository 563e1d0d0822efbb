// Package crd embeds the generated CustomResourceDefinitions, so that manifests
// read from files are held to the same schema as in a cluster.
package crd

import "embed"

// Files holds one YAML file per kind.
//
//go:embed sealgate.io_*.yaml
var Files embed.FS
