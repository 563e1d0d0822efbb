//go:build e2e

package chart_test

import (
	"fmt"
	"regexp"
	"slices"
	"strings"
	"testing"

	appsv1 "k8s.io/api/apps/v1"
	corev1 "k8s.io/api/core/v1"
	"k8s.io/apimachinery/pkg/labels"
	"k8s.io/apimachinery/pkg/util/intstr"
	"sigs.k8s.io/controller-runtime/pkg/client"

	"github.com/sealgate/sealgate/test/internal/binary"
	"github.com/sealgate/sealgate/test/internal/expect"
	"github.com/sealgate/sealgate/test/internal/process"
)

var listenerFlag = regexp.MustCompile(`(?m)^ +(--[a-z]+-addr) `)

// pod is a Deployment's container, run as a process with its ServiceAccount's
// token. Only its ports and its mount paths are changed.
type pod struct {
	*process.Process
	template corev1.PodTemplateSpec
	// addrs maps ":8080" to the loopback address that stands for it.
	addrs map[string]string
	env   []string
}

func (c *cluster) startPod(t *testing.T, deploymentName string) *pod {
	t.Helper()
	var deployment appsv1.Deployment
	c.get(t, deploymentName, &deployment)
	p := &pod{template: deployment.Spec.Template, addrs: map[string]string{}}
	c.admit(t, p.template)

	container := p.template.Spec.Containers[0]
	args := slices.Clone(container.Args)
	// A listener left to its default would be on every interface of this machine.
	for _, flag := range listenerFlag.FindAllStringSubmatch(binary.Output(t, binary.Command(t, args[0], "--help")), -1) {
		i := slices.IndexFunc(args, func(arg string) bool { return strings.HasPrefix(arg, flag[1]+"=:") })
		if i < 0 {
			t.Fatalf("%s does not set %s to a port", deploymentName, flag[1])
		}
		addr := process.FreeAddr(t)
		p.addrs[strings.TrimPrefix(args[i], flag[1]+"=")] = addr
		args[i] = flag[1] + "=" + addr
	}
	for _, variable := range container.Env {
		p.env = append(p.env, variable.Name+"="+variable.Value)
	}
	c.relocate(t, p.template.Spec, args, p.env)

	kubeconfig, err := c.ServiceAccountKubeconfig(c.namespace, p.template.Spec.ServiceAccountName)
	expect.NoError(t, err)
	cmd := binary.Command(t, args...)
	cmd.Dir = t.TempDir()
	cmd.Env = slices.Concat(cmd.Env, p.env, []string{"KUBECONFIG=" + kubeconfig})
	p.Process = process.Start(t, deploymentName, cmd)
	for _, probe := range []*corev1.Probe{container.StartupProbe, container.LivenessProbe, container.ReadinessProbe} {
		url := "http://" + p.addr(t, probe.HTTPGet.Port) + probe.HTTPGet.Path
		p.Await(t, url+" answers", func() error {
			_, err := process.Get(url)
			return err
		})
	}
	return p
}

// admit has Pod Security judge the pod, which it does not enforce on a Deployment.
func (c *cluster) admit(t *testing.T, template corev1.PodTemplateSpec) {
	t.Helper()
	create := func(spec *corev1.PodSpec) error {
		pod := &corev1.Pod{ObjectMeta: *template.ObjectMeta.DeepCopy(), Spec: *spec}
		pod.Name, pod.Namespace = "trial", c.namespace
		return c.Client.Create(t.Context(), pod, client.DryRunAll)
	}
	expect.NoError(t, create(template.Spec.DeepCopy()))
	lax := template.Spec.DeepCopy()
	lax.SecurityContext = nil
	wantRefusal(t, create(lax), `violates PodSecurity "restricted`)
}

// exec is kubectl exec: the program, with nothing but the container's variables.
func (p *pod) exec(t *testing.T, args ...string) string {
	t.Helper()
	cmd := binary.Command(t, args...)
	cmd.Dir, cmd.Env = t.TempDir(), append(cmd.Env, p.env...)
	return binary.Output(t, cmd)
}

// addr is where the container's named port listens.
func (p *pod) addr(t *testing.T, name intstr.IntOrString) string {
	t.Helper()
	for _, port := range p.template.Spec.Containers[0].Ports {
		if addr := p.addrs[fmt.Sprintf(":%d", port.ContainerPort)]; port.Name == name.StrVal && addr != "" {
			return addr
		}
	}
	t.Fatalf("nothing listens on the container's port %s", &name)
	return ""
}

// through is where a port of a Service leads, by its name or number.
func (c *cluster) through(t *testing.T, serviceName, portName string, p *pod) string {
	t.Helper()
	var service corev1.Service
	c.get(t, serviceName, &service)
	if !labels.SelectorFromSet(service.Spec.Selector).Matches(labels.Set(p.template.Labels)) {
		t.Fatalf("the Service %s does not select %v", serviceName, p.template.Labels)
	}
	for _, port := range service.Spec.Ports {
		if port.Name == portName || fmt.Sprint(port.Port) == portName {
			return p.addr(t, port.TargetPort)
		}
	}
	t.Fatalf("the Service %s has no port %s", serviceName, portName)
	return ""
}

// stop also fails on a missing permission that the program only logged.
func (p *pod) stop(t *testing.T) {
	t.Helper()
	expect.NoError(t, p.Stop())
	p.wantNothingForbidden(t)
}

func (p *pod) wantNothingForbidden(t *testing.T) {
	t.Helper()
	for line := range strings.Lines(p.Output()) {
		if strings.Contains(line, "is forbidden") {
			t.Error(line)
		}
	}
}
