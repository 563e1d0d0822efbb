//go:build e2e

package chart_test

import (
	"regexp"
	"slices"
	"strings"
	"testing"

	"k8s.io/apimachinery/pkg/util/intstr"

	"github.com/sealgate/sealgate/test/internal/expect"
	"github.com/sealgate/sealgate/test/internal/process"
)

var (
	// Every metric in a query has a selector, for the namespace at least.
	selector = regexp.MustCompile(`(\w+)\{([^}]*)\}`)
	matcher  = regexp.MustCompile(`(\w+)!?=("[^"]*")`)
	ownName  = regexp.MustCompile(`sealgate_\w+`)
	query    = regexp.MustCompile(`"(?:expr|query)": ("(?:[^"\\]|\\.)*")`)
)

// testQueries holds the installed alerts and dashboard against what the pods export.
func testQueries(t *testing.T, c *cluster, pods ...*pod) {
	// Prometheus itself adds "up".
	series := []string{"up 1"}
	for _, p := range pods {
		series = slices.AppendSeq(series, strings.Lines(scrape(t, p)))
	}
	for object, output := range map[string]string{"prometheusrule/sealgate": "json", "configmap/sealgate-dashboard": `jsonpath={.data.sealgate\.json}`} {
		queries := query.FindAllStringSubmatch(c.kubectl(t, "get", object, "--namespace", c.namespace, "--output="+output), -1)
		if len(queries) == 0 {
			t.Errorf("%s has no queries", object)
		}
		for _, found := range queries {
			text := strings.ReplaceAll(found[1], `\"`, `"`)
			for _, name := range ownName.FindAllString(text, -1) {
				wantSeries(t, series, name, "")
			}
			for _, used := range selector.FindAllStringSubmatch(text, -1) {
				wantSeries(t, series, used[1], "")
				for _, label := range matcher.FindAllStringSubmatch(used[2], -1) {
					switch name, value := label[1], strings.Trim(label[2], `"`); {
					case name == "job":
						c.kubectl(t, "get", "service", value, "--namespace", c.namespace)
					case name != "namespace":
						wantSeries(t, series, used[1], name+"="+label[2])
					case strings.HasPrefix(object, "prometheusrule") && value != c.namespace:
						t.Errorf("an alert selects the namespace %s", value)
					}
				}
			}
		}
	}
}

func wantSeries(t *testing.T, series []string, name, label string) {
	t.Helper()
	if !slices.ContainsFunc(series, func(line string) bool {
		return (strings.HasPrefix(line, name+" ") || strings.HasPrefix(line, name+"{")) && strings.Contains(line, label)
	}) {
		t.Errorf("no pod exports %s{%s}", name, label)
	}
}

func scrape(t *testing.T, p *pod) string {
	t.Helper()
	text, err := process.Get("http://" + p.addr(t, intstr.FromString("admin")) + "/metrics")
	expect.NoError(t, err)
	return text
}

func TestAnAlertCanBeLeftOut(t *testing.T) {
	t.Parallel()
	rules, err := template(t, required, "--set=serviceMonitor.enabled=true,prometheusRule.enabled=true,prometheusRule.without={SealgateChecksSlow}")
	expect.NoError(t, err)
	if !strings.Contains(rules, "alert: SealgateDown") || strings.Contains(rules, "SealgateChecksSlow") {
		t.Errorf("got:\n%s", rules)
	}
}
