package controlplane

import (
	"bytes"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"strings"

	"k8s.io/client-go/tools/clientcmd"
	clientcmdapi "k8s.io/client-go/tools/clientcmd/api"
)

// Kubectl runs the real kubectl as the admin and returns its standard output.
// The error holds its standard error.
func (p *ControlPlane) Kubectl(stdin string, args ...string) (string, error) {
	cmd := exec.Command(p.env.ControlPlane.KubectlPath, append([]string{"--kubeconfig", p.Kubeconfig}, args...)...)
	// A home of its own keeps the user's settings and discovery cache out.
	cmd.Env = []string{"HOME=" + p.dir}
	cmd.Stdin = strings.NewReader(stdin)
	var stderr bytes.Buffer
	cmd.Stderr = &stderr
	out, err := cmd.Output()
	if err != nil {
		err = fmt.Errorf("kubectl %s: %w: %s", strings.Join(args, " "), err, bytes.TrimSpace(stderr.Bytes()))
	}
	return string(out), err
}

// ServiceAccountKubeconfig returns the path of a kubeconfig that holds nothing
// but a token for an existing ServiceAccount.
func (p *ControlPlane) ServiceAccountKubeconfig(namespace, name string) (string, error) {
	token, err := p.Kubectl("", "create", "token", name, "--namespace", namespace, "--duration", "12h")
	if err != nil {
		return "", err
	}
	dir, err := os.MkdirTemp(p.dir, name+"-")
	if err != nil {
		return "", err
	}
	path := filepath.Join(dir, "kubeconfig")
	return path, clientcmd.WriteToFile(clientcmdapi.Config{
		Clusters:       map[string]*clientcmdapi.Cluster{"test": {Server: p.Config.Host, CertificateAuthorityData: p.Config.CAData}},
		AuthInfos:      map[string]*clientcmdapi.AuthInfo{name: {Token: strings.TrimSpace(token)}},
		Contexts:       map[string]*clientcmdapi.Context{"test": {Cluster: "test", AuthInfo: name}},
		CurrentContext: "test",
	}, path)
}

// OperatorKubeconfig creates the namespace "sealgate" if need be, applies
// config/rbac, and returns the path of a kubeconfig with exactly those rights.
func (p *ControlPlane) OperatorKubeconfig() (string, error) {
	const namespace = "{apiVersion: v1, kind: Namespace, metadata: {name: sealgate}}"
	if _, err := p.Kubectl("---\n"+namespace, "apply", "-f", "-", "-f", filepath.Join(p.Root, "config", "rbac")); err != nil {
		return "", err
	}
	return p.ServiceAccountKubeconfig("sealgate", "sealgate-operator")
}
