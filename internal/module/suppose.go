package module

// Modules lists the chain's modules by their names in the API, in the order in which they run.
func (c *Chain) Modules() (kinds []string) {
	for _, link := range c.links {
		kinds = append(kinds, link.kind)
	}
	return kinds
}

// Supposing returns a copy of the chain in which every module that takes a
// credential passes, and proves name. It is for explaining, never for a check.
func (c *Chain) Supposing(name string) *Chain {
	if c.IsUsual() {
		return c
	}
	supposed := *c
	supposed.links = nil
	for _, next := range c.links {
		if next.scheme() != "" {
			next.module = granted(name)
		}
		supposed.links = append(supposed.links, next)
	}
	return &supposed
}

type granted string

func (g granted) verify(*Request) (string, *Refusal) { return string(g), nil }

func (granted) scheme() string { return "" }
