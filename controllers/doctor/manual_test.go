package doctor

import (
	"fmt"
	"os"
	"strings"
	"testing"
	"time"
)

func TestTheManualShowsARealReport(t *testing.T) {
	p := healthy()
	p.put(leaseKind, "sealgate/sealgate-operator", "")
	p.now = start.Add(45 * time.Minute)
	nginxHas("auth-url", "")(p)

	var shown strings.Builder
	report := p.examine()
	must(0, report.Render(&shown))
	fmt.Fprintln(&shown, "sealgate:", report.Err())
	if page := must(os.ReadFile("../../docs/troubleshooting.md")); !strings.Contains(string(page), "$ sealgate doctor\n"+shown.String()+"```") {
		t.Errorf("docs/troubleshooting.md should show:\n%s", &shown)
	}
}
