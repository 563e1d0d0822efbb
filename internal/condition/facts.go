package condition

import (
	"net/netip"
	"net/url"
	"slices"
	"strings"

	"github.com/google/cel-go/cel"
	"github.com/google/cel-go/common/types"
	"github.com/google/cel-go/common/types/ref"
	"github.com/google/cel-go/ext"
	"github.com/google/cel-go/interpreter"
)

const (
	requestMethod  = "request.method"
	requestPath    = "request.path"
	requestHost    = "request.host"
	requestAddress = "request.address"
	requestHeaders = "request.headers"
	requestQuery   = "request.query"
	userName       = "user.name"
	userEmail      = "user.email"
	userSource     = "user.source"
	userGroups     = "user.groups"
	deviceType     = "device.type"
	deviceName     = "device.name"
	deviceGroups   = "device.groups"
)

var variables = map[string]*cel.Type{
	requestMethod: cel.StringType, requestPath: cel.StringType, requestHost: cel.StringType, requestAddress: ext.IPType,
	requestHeaders: cel.MapType(cel.StringType, cel.StringType), requestQuery: cel.MapType(cel.StringType, cel.StringType),
	userName: cel.StringType, userEmail: cel.StringType, userSource: cel.StringType, userGroups: cel.ListType(cel.StringType),
	deviceType: cel.StringType, deviceName: cel.StringType, deviceGroups: cel.ListType(cel.StringType),
}

// Facts are what an expression is evaluated on. An empty Method or DeviceType,
// and a nil Request or Caller, is unknown.
type Facts struct {
	Method, Path string
	DeviceType   string
	Request      *Request
	Caller       *Caller
}

// Request is a request besides its method and path.
type Request struct {
	Host string
	// Query is as the client sent it.
	Query  string
	Header interface{ Values(name string) []string }
	// Address is not valid if the proxy gave none.
	Address netip.Addr
}

// Caller is who has proved to be calling. Groups are joined by commas.
type Caller struct {
	Name, Email, Source, Groups string
	// GroupsUnknown says that Groups may lack one that the user is in.
	GroupsUnknown        bool
	Device, DeviceGroups string
}

var unknown = types.NewUnknown(0, nil)

// activation makes each value only when the expression asks for it.
type activation struct {
	condition *Condition
	facts     *Facts
}

func (activation) Parent() interpreter.Activation { return nil }

func (a activation) ResolveName(name string) (any, bool) {
	name = variableName(name)
	switch facts := a.facts; {
	case variables[name] == nil:
		return nil, false
	case name == requestPath:
		return types.String(facts.Path), true
	case name == requestMethod:
		return unlessEmpty(facts.Method), true
	case name == deviceType:
		return unlessEmpty(facts.DeviceType), true
	case strings.HasPrefix(name, "request."):
		return facts.Request.value(name, a.condition.keys[name]), true
	default:
		return facts.Caller.value(name), true
	}
}

func unlessEmpty(text string) ref.Val {
	if text == "" {
		return unknown
	}
	return types.String(text)
}

func (r *Request) value(name string, keys []string) ref.Val {
	switch {
	case r == nil:
		return unknown
	case name == requestHost:
		return types.String(r.Host)
	case name == requestHeaders:
		return lookUp(name, keys, r.Header.Values)
	case name == requestQuery:
		// Apps differ on what a broken escape or a semicolon means.
		query, err := url.ParseQuery(r.Query)
		if err != nil {
			return types.NewErr("the query is malformed")
		}
		return lookUp(name, keys, func(key string) []string { return query[key] })
	case !r.Address.IsValid():
		return types.NewErr("the proxy gave no client address")
	}
	return ext.IP{Addr: r.Address}
}

// lookUp gives "" for a name that is absent, and an error for one that is
// repeated, since the app might read either value.
func lookUp(variable string, keys []string, values func(key string) []string) ref.Val {
	entries := make(map[ref.Val]ref.Val, len(keys))
	for _, key := range keys {
		if found := values(key); len(found) > 1 {
			entries[types.String(key)] = types.NewErr("%s has %s more than once", variable, key)
		} else {
			entries[types.String(key)] = types.String(strings.Join(found, ""))
		}
	}
	return types.NewRefValMap(types.DefaultTypeAdapter, entries)
}

func (c *Caller) value(name string) ref.Val {
	switch {
	case c == nil, name == userGroups && c.GroupsUnknown:
		return unknown
	case name == userName:
		return types.String(c.Name)
	case name == userEmail:
		return types.String(c.Email)
	case name == userSource:
		return types.String(c.Source)
	case name == userGroups:
		return list(c.Groups)
	case name == deviceName:
		return types.String(c.Device)
	}
	return list(c.DeviceGroups)
}

func list(joined string) ref.Val {
	return types.NewStringList(types.DefaultTypeAdapter, slices.Collect(strings.FieldsFuncSeq(joined, func(r rune) bool { return r == ',' })))
}
