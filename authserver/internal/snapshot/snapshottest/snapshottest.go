// Package snapshottest builds configurations for tests from YAML, through the
// real schema and compiler.
package snapshottest

import (
	"strings"
	"testing"
	"time"

	"github.com/sealgate/sealgate/authserver/internal/snapshot"
	"github.com/sealgate/sealgate/internal/compile"
	"github.com/sealgate/sealgate/internal/compiled"
	"github.com/sealgate/sealgate/internal/manifest"
)

const namespace = "sealgate"

// Config is a Holder that takes manifests. Holder.Apply still takes compiled objects.
type Config struct {
	*snapshot.Holder
	t         testing.TB
	catalog   *compile.Catalog
	resources compile.Resources
}

// New returns a configuration with manifests and a realm key in force.
func New(t testing.TB, now time.Time, manifests ...string) *Config {
	t.Helper()
	c := &Config{Holder: snapshot.NewHolder(), t: t, catalog: compile.NewCatalog(namespace)}
	c.Apply(compiled.Change{Put: []compiled.Object{compiled.NewRealmKey()}})
	c.Set(now, manifests...)
	return c
}

// Set replaces all manifests, keeping the keys. Any problem fails the test.
func (c *Config) Set(now time.Time, manifests ...string) {
	c.t.Helper()
	if problems := c.SetBroken(now, manifests...); len(problems) > 0 {
		c.t.Fatalf("the manifests do not compile: %v", problems)
	}
}

// SetBroken is Set for manifests that pass the schema but may not compile.
func (c *Config) SetBroken(now time.Time, manifests ...string) []compile.Problem {
	c.t.Helper()
	file := manifest.Parse("test.yaml", []byte(strings.Join(manifests, "\n---\n")), namespace)
	set, errs := manifest.Merge([]*manifest.File{file}, namespace, nil)
	if len(errs) > 0 {
		c.t.Fatalf("the manifests are not valid:\n%v", errs)
	}
	c.resources = set.Resources
	return c.sync(now)
}

// Rotate does what the operator would at now.
func (c *Config) Rotate(now time.Time) { c.sync(now) }

func (c *Config) sync(now time.Time) (problems []compile.Problem) {
	results, change := c.catalog.Sync(c.resources, now)
	c.Apply(change)
	for _, result := range results {
		problems = append(problems, result.Problems...)
	}
	return problems
}
