package oidc

import (
	"bytes"
	"encoding/json"
	"strconv"
)

// claims is the JSON object of an ID token or a userinfo reply.
type claims map[string]any

// UnmarshalJSON keeps numbers as text, since a long ID does not survive a float.
func (c *claims) UnmarshalJSON(data []byte) error {
	decoder := json.NewDecoder(bytes.NewReader(data))
	decoder.UseNumber()
	return decoder.Decode((*map[string]any)(c))
}

// find returns nil for a claim that is absent or null. A dot may separate names
// or be part of one, as in https://example.com/groups; the longest name wins.
func (c claims) find(path string) any {
	if value := c[path]; value != nil {
		return value
	}
	for i := len(path) - 1; i > 0; i-- {
		if path[i] != '.' {
			continue
		}
		if inner, ok := c[path[:i]].(map[string]any); ok {
			if value := claims(inner).find(path[i+1:]); value != nil {
				return value
			}
		}
	}
	return nil
}

// text reads a string, a number or a boolean. An empty string counts as none.
func text(value any) (string, bool) {
	switch value := value.(type) {
	case string:
		return value, value != ""
	case json.Number:
		return value.String(), true
	case bool:
		return strconv.FormatBool(value), true
	}
	return "", false
}

// texts reads a list, or one value as a list of one. It fails on an object.
func texts(value any) (all []string, ok bool) {
	list, isList := value.([]any)
	if !isList {
		list = []any{value}
	}
	for _, item := range list {
		if one, ok := text(item); ok {
			all = append(all, one)
		} else if item != nil && item != "" {
			return nil, false
		}
	}
	return all, true
}
