package module

import (
	"cmp"
	"slices"
	"strings"

	"github.com/sealgate/sealgate/api/v1alpha1"
	"github.com/sealgate/sealgate/internal/surface"
)

// Chain is what one type of device must prove.
type Chain struct {
	Type string
	// HasSession says that the chain needs a signed-in user.
	HasSession bool
	// Authenticates says that it has a module other than passThrough.
	Authenticates bool
	// Groups are joined by commas.
	Groups string

	links  []link
	denied map[string]bool
}

type link struct {
	kind string
	module
}

var browserChain = &Chain{Type: v1alpha1.DeviceTypeBrowser, HasSession: true, Authenticates: true, links: []link{{"session", session{}}}}

// BrowserChain is that of browsers, unless a DevicePolicy replaces it.
func BrowserChain() *Chain { return browserChain }

func newChain(name string, spec *v1alpha1.Chain, at place) *Chain {
	chain := &Chain{Type: name, denied: map[string]bool{}}
	at.chain += "/" + name
	var kinds []string
	for i, written := range spec.Modules {
		kind, built := newModule(written, at.item("modules", i))
		if slices.Contains(kinds, kind) {
			at.item("modules", i).invalid("%s is in the chain twice, and both would have to pass: list all of its settings in one", kind)
		}
		kinds = append(kinds, kind)
		chain.Authenticates = chain.Authenticates || written.PassThrough == nil
		if written.Session != nil {
			chain.HasSession = true
		} else {
			chain.links = append(chain.links, link{kind, built})
		}
	}
	if name == v1alpha1.DeviceTypeBrowser && !chain.HasSession {
		at.in("modules").invalid("the chain of browsers must include session: {}; give other clients a type of their own")
		chain.HasSession, chain.Authenticates = true, true
	}
	// Last, so that a bad credential is never answered with a trip to sign in.
	if chain.HasSession {
		chain.links = append(chain.links, browserChain.links...)
	}
	chain.setGroups(spec.Groups, at.in("groups"))
	for i, device := range spec.DeniedDevices {
		if !strings.HasPrefix(device, name+"/") {
			at.item("deniedDevices", i).invalid("%q is not a name as X-Auth-Device gives it: write %s/%[1]s", device, name)
			device = name + "/" + device
		}
		chain.denied[device] = true
	}
	return chain
}

func (c *Chain) setGroups(groups []string, at place) {
	switch {
	case len(groups) == 0:
	case c.HasSession:
		at.invalid("a chain with session has its user's groups: remove these")
	case !c.Authenticates:
		at.invalid("anyone can pass a chain of only passThrough, and would get these groups: remove them, or add a module")
	case slices.ContainsFunc(groups, func(group string) bool { return !validName(group) || group == surface.NoValue }):
		at.invalid("a group's name must be %s", nameRule)
	default:
		c.Groups = strings.Join(groups, ",")
	}
}

// IsUsual reports whether the chain is BrowserChain, which needs only a session.
func (c *Chain) IsUsual() bool { return c == browserChain }

// Verify runs every module until one refuses. It returns the device's name, if one proved it.
func (c *Chain) Verify(r *Request) (device string, refusal *Refusal) {
	for _, link := range c.links {
		name, refusal := link.verify(r)
		if name != "" {
			if name = c.Type + "/" + name; c.denied[name] {
				refusal = refuse(Withdrawn, "the device is in deniedDevices")
			}
		}
		if refusal != nil {
			refusal.Module, refusal.scheme = link.kind, link.scheme()
			return "", refusal
		}
		device = cmp.Or(device, name)
	}
	return device, nil
}
