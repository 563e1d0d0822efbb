package docs_test

import (
	"errors"
	"fmt"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"testing"
	"time"

	"sigs.k8s.io/yaml"

	"github.com/sealgate/sealgate/api/v1alpha1"
	"github.com/sealgate/sealgate/internal/compile"
	"github.com/sealgate/sealgate/internal/manifest"
	"github.com/sealgate/sealgate/internal/users"
)

const namespace = "sealgate"

const convention = "unless a block holds whole manifests, its fence says what it is: " +
	"the place of an excerpt, as in ```yaml Realm.spec or ```yaml Realm.spec.identitySources[0]; " +
	"or ```yaml users, ```yaml values for the chart, or ```yaml other for another program"

var (
	hereDocument = regexp.MustCompile(`(?ms)<<-? *['"]?EOF['"]?[^\n]*\n(.*?)^EOF$`)
	ourVersion   = regexp.MustCompile(`apiVersion"?: *"?` + v1alpha1.GroupVersion.Group)
	// ourFields are those that other programs' YAML lacks.
	ourFields = regexp.MustCompile(`(?m)(^ *(- )?|\{)(identitySources|deviceTypes|modules|recognition|allow|public|deny|portalURL|passwordHash|rotationInterval|allowedNamespaces):`)
	// elidedHash is a hash that is cut short, or that the shell fills in.
	elidedHash = regexp.MustCompile(`\$argon2id\$[^"'\s]*(…|\.\.\.)|\$\(.*hash-password.*\)`)
)

func checkBlock(t *testing.T, b block) error {
	b.text = elidedHash.ReplaceAllLiteralString(b.text, "$2y$10$"+strings.Repeat("a", 53))
	if b.language != "yaml" && b.language != "yml" {
		return checkScript(b.text)
	}
	switch b.label {
	case "":
		return checkManifests(b.text)
	case "users":
		_, err := users.Parse([]byte(b.text))
		return err
	case "values":
		return checkValues(t, b.text)
	case "other":
		if ourVersion.MatchString(b.text) || ourFields.MatchString(b.text) {
			return errors.New("it shows Sealgate's fields, so it is not another program's")
		}
		return nil
	}
	var value any
	if err := yaml.UnmarshalStrict([]byte(b.text), &value); err != nil {
		return err
	}
	if strings.Contains(b.text, "\n---") {
		return errors.New("an excerpt is one document: give each its own block")
	}
	return checkExcerpt(b.label, value)
}

// checkScript looks for YAML in a block of another language.
func checkScript(text string) error {
	var errs []error
	rest := hereDocument.ReplaceAllStringFunc(text, func(match string) string {
		switch body := hereDocument.FindStringSubmatch(match)[1]; {
		case strings.Contains(body, "apiVersion"):
			errs = append(errs, checkManifests(body))
		case strings.Contains(body, "username:"):
			_, err := users.Parse([]byte(body))
			errs = append(errs, err)
		default:
			return match
		}
		return ""
	})
	if ourVersion.MatchString(rest) || ourFields.MatchString(rest) {
		errs = append(errs, errors.New("it shows Sealgate's fields: put them in a yaml block, or a whole manifest in a <<EOF document"))
	}
	return errors.Join(errs...)
}

func checkExcerpt(place string, value any) error {
	text, err := completed(place, value)
	if err != nil {
		return err
	}
	return checkManifests(text)
}

// checkManifests also compiles them, but excuses what they refer to and do not show.
func checkManifests(text string) error {
	set, errs := manifest.Merge([]*manifest.File{manifest.Parse("block", []byte(text), namespace)}, namespace, nil)
	if len(errs) > 0 {
		return fmt.Errorf("%w\n(%s)", errs, convention)
	}
	for _, secret := range set.Resources.Secrets {
		if list, ok := secret["users.yaml"]; ok {
			if _, err := users.Parse(list); err != nil {
				return err
			}
		}
	}
	results, _ := compile.NewCatalog(namespace).Sync(set.Resources, time.Now())
	mistakes := []v1alpha1.Reason{v1alpha1.ReasonInvalidSpec, v1alpha1.ReasonInvalidSecret, v1alpha1.ReasonWrongNamespace, v1alpha1.ReasonNameCollision}
	for i := range results {
		results[i].Problems = slices.DeleteFunc(results[i].Problems, func(p compile.Problem) bool { return !slices.Contains(mistakes, p.Reason) })
	}
	if errs := set.Problems(results); len(errs) > 0 {
		return errs
	}
	return nil
}

func TestEveryExampleIsValid(t *testing.T) {
	for _, name := range pageNames(t) {
		for _, b := range parsePage(readFile(t, name)).blocks {
			if err := checkBlock(t, b); err != nil {
				t.Errorf("%s:%d: %v", name, b.line, err)
			}
		}
	}
}

func TestTheSamplesAreAWholeConfiguration(t *testing.T) {
	samples := filepath.Join(root, "config", "samples")
	set, err := manifest.Read(samples, namespace)
	if err != nil {
		t.Fatal(err)
	}
	if errs := slices.Concat(set.RequireRealm(samples), set.CheckWithoutCluster(time.Now())); len(errs) > 0 {
		t.Error(errs)
	}
}

func TestAWrongExampleIsCaught(t *testing.T) {
	const keys = "apiVersion: sealgate.io/v1alpha1\nkind: KeyStore\nmetadata: {name: a}\nspec: {rotationInterval: 1h, kyes: 4}\n"
	for text, want := range map[string]string{
		"yaml\n" + keys: `did you mean "keys"?`,
		"sh\nkubectl apply -f - <<'EOF'\n" + keys + "EOF": `did you mean "keys"?`,
		"\n" + keys:                           "put them in a yaml block",
		"text\nrules: [{public: true}]":       "put them in a yaml block",
		"yaml other\nrules: [{public: true}]": "not another program's",
		"yaml\n{apiVersion: v1, kind: Secret, metadata: {name: a}, stringData: {users.yaml: '- usrname: a'}}": "did you mean username?",
		"yaml other\n" + keys:                                                 "not another program's",
		"yaml\nrules: [{public: true}]":                                       "its fence says what it is",
		"yaml Policy.spec\nrules: [{public: true}]":                           "its fence says what it is",
		"yaml AuthPolicy.spec\nrules: [{pubic: true}]":                        `did you mean "public"?`,
		"yaml AuthPolicy.spec\nrules: [{deny: true, when: 'user.nmae == 1'}]": "spec.rules[0].when",
		"yaml Realm\nspec: {maxSessionAge: 1d}":                               "must be a duration",
		"yaml Realm.spec\ndevicePolicy: a\ndevicePolicy: b":                   "already set",
		"yaml Realm.spec.identitySources[0]\nodic: {}":                        `did you mean "oidc"?`,
		"yaml users\n- {username: a, group: [b]}":                             "did you mean groups?",
		"yaml values\nrealm: {brandin: {}}":                                   `did you mean "branding"?`,
		"yaml values\nnetworkPolicy: {enable: true}":                          "networkPolicy.enable",
	} {
		if err := checkBlock(t, parsePage("```" + text + "\n```").blocks[0]); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%s\ngot %v, want %q", text, err, want)
		}
	}
}
