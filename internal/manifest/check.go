package manifest

import (
	"cmp"
	"fmt"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"time"

	"github.com/sealgate/sealgate/api/v1alpha1"
	"github.com/sealgate/sealgate/internal/compile"
	"github.com/sealgate/sealgate/internal/compiled"
)

// missingKind is what is absent when the compiler gives a reason.
var missingKind = map[v1alpha1.Reason]string{
	v1alpha1.ReasonKeyStoreNotFound:     string(compiled.KindKeyStore),
	v1alpha1.ReasonDevicePolicyNotFound: string(compiled.KindDevicePolicy),
	v1alpha1.ReasonSecretNotFound:       kindSecret,
	v1alpha1.ReasonHostNotTrusted:       string(compiled.KindTrustedDomain),
}

// Check compiles the set from nothing and returns its problems. A set with no
// Realm is taken for a part of a configuration, whose TrustedDomains may be elsewhere.
func (s *Set) Check(now time.Time) Errors { return s.check(now, true) }

// CheckWithoutCluster is Check for a set that is to be served as it is. It also refuses targetRefs.
func (s *Set) CheckWithoutCluster(now time.Time) Errors { return s.check(now, false) }

func (s *Set) check(now time.Time, mayWire bool) Errors {
	results, _ := compile.NewCatalog(s.namespace).Sync(s.Resources, now)
	// What is absent because of another mistake is not a second mistake.
	excused := map[string]bool{string(compiled.KindTrustedDomain): len(s.Resources.Realms) == 0}
	for i, result := range results {
		if result.Object == nil {
			excused[string(result.Ref.Kind)] = true
		}
		results[i].Problems = slices.DeleteFunc(result.Problems, func(p compile.Problem) bool { return mayWire && p.Reason == v1alpha1.ReasonWiringOff })
	}
	return s.problems(results, func(kind string) bool { return s.partial || s.flawed[kind] || excused[kind] })
}

// Problems places the problems of results, which come from compiling the set.
// The lack of a Realm is left to RequireRealm.
func (s *Set) Problems(results []compile.Result) Errors {
	return s.problems(results, func(string) bool { return false })
}

// RequireRealm returns an error, placed at path, if the files define no Realm.
func (s *Set) RequireRealm(path string) Errors {
	if len(s.Resources.Realms) > 0 || s.partial || s.flawed[string(compiled.KindRealm)] {
		return nil
	}
	return Errors{{File: path, Message: fmt.Sprintf("has no Realm; add one named %s, in a .yaml, .yml or .json file", v1alpha1.RealmName)}}
}

func (s *Set) problems(results []compile.Result, excused func(kind string) bool) Errors {
	var errs Errors
	for _, result := range results {
		ref := result.Ref
		at := s.origins[id{string(ref.Kind), cmp.Or(ref.Namespace, s.namespace), ref.Name}]
		for _, problem := range result.Problems {
			if kind, ok := missingKind[problem.Reason]; ok && excused(kind) || problem.Reason == v1alpha1.ReasonRealmNotFound {
				continue
			}
			err := at.errorAt(problem.Field, problem.Message)
			switch problem.Reason {
			case v1alpha1.ReasonWrongNamespace:
				err.Message += ", or pass --namespace " + ref.Namespace
			case v1alpha1.ReasonInvalidSecret:
				err = s.inUsersList(err)
			default:
			}
			errs = append(errs, err)
		}
	}
	return errs.Sorted()
}

var lineNumber = regexp.MustCompile(`\bline \d+`)

// inUsersList moves an error about a list of users from the Realm, which only
// refers to the list, to the line that must be edited.
func (s *Set) inUsersList(err Error) Error {
	for _, realm := range s.Resources.Realms {
		for _, source := range realm.Spec.IdentitySources {
			ref, isList := compile.UserListRef(source)
			if !isList {
				continue
			}
			if message, ok := strings.CutPrefix(err.Message, ref.Key+" in Secret "+ref.Name+": "); ok {
				return s.origins[id{kindSecret, s.namespace, ref.Name}].errorInValue(ref.Key, message)
			}
		}
	}
	return err
}

// errorInValue places a message whose line numbers count from the start of a Secret's value.
func (o origin) errorInValue(key, message string) Error {
	field := "stringData[" + key + "]"
	if o.lines[field] == 0 {
		field = "data[" + key + "]"
		return o.errorAt(field, message)
	}
	err := o.errorAt(field, message)
	if start, isBlock := o.blocks[field]; isBlock {
		err.Message = lineNumber.ReplaceAllStringFunc(message, func(text string) string {
			line, _ := strconv.Atoi(strings.TrimPrefix(text, "line "))
			return "line " + strconv.Itoa(start+line)
		})
		if n, _ := fmt.Sscanf(err.Message, "line %d:", &err.Line); n == 1 {
			_, err.Message, _ = strings.Cut(err.Message, ": ")
		}
	}
	return err
}
