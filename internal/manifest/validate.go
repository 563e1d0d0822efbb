package manifest

import (
	"context"
	"fmt"
	"strings"

	"k8s.io/apiextensions-apiserver/pkg/apiserver/schema/defaulting"
	"k8s.io/apiextensions-apiserver/pkg/apiserver/schema/listtype"
	"k8s.io/apiextensions-apiserver/pkg/apiserver/validation"
	metavalidation "k8s.io/apimachinery/pkg/api/validation"
	"k8s.io/apimachinery/pkg/apis/meta/v1/unstructured"
	"k8s.io/apimachinery/pkg/util/validation/field"
	celconfig "k8s.io/apiserver/pkg/apis/cel"
)

// validate does to object what the API server does on a create: it sets
// defaults, and checks the schema, the list types and the CEL rules.
func (d *decoder) validate(object map[string]any, def *definition) {
	defaulting.Default(object, def.structural)
	errs := validation.ValidateCustomResource(nil, object, def.openAPI)
	errs = append(errs, listtype.ValidateListSetsAndMaps(nil, def.structural, object)...)
	for _, err := range errs {
		d.report(err)
	}

	// The API server skips the rules when the schema is not met. Running them
	// anyway shows every mistake at once, less those that follow from another.
	flawed := len(d.errs) > 0
	errs, _ = def.rules().Validate(context.Background(), nil, def.structural, object, nil, celconfig.RuntimeCELCostBudget)
	incomplete := map[string]bool{}
	for path := range d.dropped {
		incomplete[parent(path)] = true
	}
	for _, err := range errs {
		if !flawed || !incomplete[pathOf(err)] && !strings.Contains(err.Detail, " rule: ") {
			d.report(err)
		}
	}
}

func (d *decoder) validateMetadata(object map[string]any) {
	errs := metavalidation.ValidateObjectMetaAccessor(&unstructured.Unstructured{Object: object}, true, metavalidation.NameIsDNSSubdomain, field.NewPath("metadata"))
	for _, err := range errs {
		switch {
		case err.Type == field.ErrorTypeRequired:
			err.Detail = "" // it offers generateName, which files cannot use
		case strings.Contains(err.Detail, "RFC 1123 subdomain") && err.Field == "metadata.name":
			err.Detail = "must be lower-case letters, digits, hyphens and dots, with a letter or digit at each end"
		case strings.Contains(err.Detail, "RFC 1123 label") && err.Field == "metadata.namespace":
			err.Detail = "must be lower-case letters, digits and hyphens, with a letter or digit at each end"
		}
		d.report(err)
	}
}

func (d *decoder) report(err *field.Error) {
	path := pathOf(err)
	for around := path; around != ""; around = parent(around) {
		if d.dropped[around] {
			return
		}
	}
	// "must be a duration such as 5m" helps more than "put 300 in quotes".
	delete(d.unquoted, path)
	d.fail(path, describe(err))
}

func pathOf(err *field.Error) string {
	if err.Field == "<nil>" {
		return ""
	}
	return err.Field
}

func describe(err *field.Error) string {
	// The schema validator's words start with the path again.
	_, detail, found := strings.Cut(err.Detail, " in body ")
	if !found {
		detail = err.Detail
	}
	if rest, found := strings.CutPrefix(detail, "should "); found {
		detail = "must " + rest
	}
	value, isText := err.BadValue.(string)
	switch {
	case err.Type == field.ErrorTypeRequired:
		return "is required; add it"
	case err.Type == field.ErrorTypeDuplicate:
		return "repeats an earlier entry; rename or remove one"
	case err.Type == field.ErrorTypeNotSupported:
		return fmt.Sprintf("%.80q is not one of the %s", value, detail)
	case err.Type == field.ErrorTypeInvalid && isText && value != "" && !strings.Contains(value, "@"): // a URL may carry a password
		return fmt.Sprintf("%s (found %.80q)", detail, value)
	}
	return detail
}
