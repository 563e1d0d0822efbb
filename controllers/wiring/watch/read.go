package watch

import (
	"slices"
	"strings"

	"k8s.io/client-go/tools/cache"

	"github.com/sealgate/sealgate/controllers/wiring"
)

// Served reports whether the cluster has the kind. If not, KindChanged follows its arrival.
func (c *Cache) Served(kind wiring.Kind) bool {
	c.kinds[kind].wanted.Store(true)
	return c.kinds[kind].objects.Load() != nil
}

// Get returns nil if there is no such object, or no such kind.
func (c *Cache) Get(kind wiring.Kind, namespace, name string) wiring.Stored {
	if objects := c.kinds[kind].objects.Load(); objects != nil {
		// A store in memory has no errors.
		if item, found, _ := (*objects).GetByKey(cache.NewObjectName(namespace, name).String()); found {
			return item.(wiring.Stored)
		}
	}
	return nil
}

// Find lists the objects that have a key in an index, by name.
func (c *Cache) Find(kind wiring.Kind, index, key string) (found []wiring.Stored) {
	if objects := c.kinds[kind].objects.Load(); objects != nil {
		items, _ := (*objects).ByIndex(index, key)
		for _, item := range items {
			found = append(found, item.(wiring.Stored))
		}
	}
	slices.SortFunc(found, func(a, b wiring.Stored) int { return strings.Compare(a.GetName(), b.GetName()) })
	return found
}

// Keys lists an index's keys, over all kinds.
func (c *Cache) Keys(index string) (keys []string) {
	for _, state := range c.kinds {
		if objects := state.objects.Load(); objects != nil {
			keys = append(keys, (*objects).ListIndexFuncValues(index)...)
		}
	}
	return keys
}
