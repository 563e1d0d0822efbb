package main

import (
	"fmt"
	"strings"
)

// limits words what the schema asks of a value, a sentence each.
func limits(s *schema) (sentences []string) {
	add := func(sentence string) {
		if sentence != "" {
			sentences = append(sentences, capitalised(sentence)+".")
		}
	}
	var values []string
	for _, value := range s.Enum {
		values = append(values, code(string(value.Raw)))
	}
	if values != nil {
		add("one of " + strings.Join(values, ", "))
	}
	add(span(s.Minimum, s.Maximum, ""))
	add(span(s.MinItems, s.MaxItems, " entries"))
	if s.AdditionalProperties != nil {
		add(span(s.MinProperties, s.MaxProperties, " entries"))
	}
	if len(s.XListMapKeys) > 0 {
		add("no two with the same `" + strings.Join(s.XListMapKeys, "` and `") + "`")
	} else if s.XListType != nil && *s.XListType == "set" {
		add("no repeats")
	}
	if s.Items != nil && s.Items.Schema.Type != "object" {
		if each := limits(s.Items.Schema); each != nil {
			sentences = append(sentences, "Each: "+strings.ToLower(each[0][:1])+strings.Join(each, " ")[1:])
		}
	}
	if s.Type == "object" {
		return sentences
	}
	// A duration's length is bounded only for the sake of CEL's cost.
	if len(s.XValidations) == 0 || !strings.Contains(s.XValidations[0].Rule, "duration(") {
		add(span(s.MinLength, s.MaxLength, " characters"))
	}
	if s.Pattern != "" {
		add("must match `" + s.Pattern + "`")
	}
	for _, rule := range s.XValidations {
		// What follows a semicolon is advice for one who has made the mistake.
		demand, _, _ := strings.Cut(rule.Message, "; ")
		add(prose(demand))
	}
	return sentences
}

func span[N int64 | float64](least, most *N, unit string) string {
	switch {
	case least != nil && most != nil:
		return fmt.Sprintf("%v to %v%s", *least, *most, unit)
	case least != nil:
		return fmt.Sprintf("at least %v%s", *least, unit)
	case most != nil:
		return fmt.Sprintf("at most %v%s", *most, unit)
	}
	return ""
}
