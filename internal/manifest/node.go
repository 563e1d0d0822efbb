package manifest

import (
	"math"
	"slices"

	"go.yaml.in/yaml/v3"
)

// budget bounds the work that one file may cause: aliases can make a few lines
// stand for any amount of data.
type budget int

func newBudget(text string) *budget {
	b := budget(1<<20 + 16*len(text))
	return &b
}

func (b *budget) spent() bool { return *b < 0 }

// resolve follows an alias and charges for the node. Once the budget is spent, every node is null.
func (b *budget) resolve(node *yaml.Node) *yaml.Node {
	if node.Kind == yaml.AliasNode {
		node = node.Alias
	}
	if *b -= budget(8 + len(node.Value) + len(node.Content)); b.spent() {
		return &yaml.Node{Kind: yaml.ScalarNode, Value: "null"}
	}
	return node
}

// pair is one field of a mapping.
type pair struct {
	key   string
	line  int
	value *yaml.Node
}

// pairs returns a mapping's fields, repeats included, and then the fields that it
// takes over with "<<". Any other node has none.
func (b *budget) pairs(node *yaml.Node) []pair { return b.merged(node, 0) }

func (b *budget) merged(node *yaml.Node, depth int) []pair {
	const maxDepth = 32
	if depth > maxDepth {
		*b = -1 // a mapping that merges itself
	}
	if node.Kind != yaml.MappingNode || b.spent() {
		return nil
	}
	var own, inherited []pair
	seen := map[string]bool{}
	for field := range slices.Chunk(node.Content, 2) {
		key, value := b.resolve(field[0]), b.resolve(field[1])
		sources := []*yaml.Node{value}
		if value.Kind == yaml.SequenceNode {
			sources = value.Content
		}
		if key.ShortTag() != "!!merge" || slices.ContainsFunc(sources, func(n *yaml.Node) bool { return b.resolve(n).Kind != yaml.MappingNode }) {
			own = append(own, pair{key.Value, field[0].Line, value})
			seen[key.Value] = true
			continue
		}
		for _, source := range sources {
			inherited = append(inherited, b.merged(b.resolve(source), depth+1)...)
		}
	}
	for _, p := range inherited {
		if !seen[p.key] {
			own = append(own, p)
			seen[p.key] = true
		}
	}
	return own
}

// find returns the first field named key, or one with an empty value.
func find(pairs []pair, key string) pair {
	if i := slices.IndexFunc(pairs, func(p pair) bool { return p.key == key }); i >= 0 {
		return pairs[i]
	}
	return pair{key: key, value: &yaml.Node{Kind: yaml.ScalarNode}}
}

func isNull(node *yaml.Node) bool {
	return node.Kind == yaml.ScalarNode && node.ShortTag() == "!!null"
}

// scalar returns a string, a bool, an int64 or a float64. It follows YAML 1.1, as
// kubectl does, so that a file means the same here as in a cluster.
func scalar(node *yaml.Node) any {
	if node.Style == 0 {
		switch node.Value {
		case "y", "Y", "yes", "Yes", "YES", "on", "On", "ON":
			return true
		case "n", "N", "no", "No", "NO", "off", "Off", "OFF":
			return false
		}
	}
	var truth bool
	var number float64
	var text string
	switch tag := node.ShortTag(); {
	case tag == "!!bool" && node.Decode(&truth) == nil:
		return truth
	case (tag == "!!int" || tag == "!!float") && node.Decode(&number) == nil:
		if number == math.Trunc(number) && math.Abs(number) < 1<<53 {
			return int64(number)
		}
		return number
	case tag == "!!binary" && node.Decode(&text) == nil:
		return text
	}
	return node.Value
}
