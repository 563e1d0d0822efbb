//go:build e2e

package chart_test

import (
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"testing"

	corev1 "k8s.io/api/core/v1"

	"github.com/sealgate/sealgate/test/internal/expect"
)

var settingWithPath = regexp.MustCompile(`^([^=]+=(?:sqlite:)?)(/.*)$`)

// relocate moves each path in the lists of NAME=VALUE to the folder that stands for its volume.
func (c *cluster) relocate(t *testing.T, pod corev1.PodSpec, lists ...[]string) {
	t.Helper()
	mounts := pod.Containers[0].VolumeMounts
	dirs := map[string]string{}
	for _, volume := range pod.Volumes {
		dirs[volume.Name] = c.mount(t, volume)
	}
	for _, list := range lists {
		for i, setting := range list {
			parts := settingWithPath.FindStringSubmatch(setting)
			if parts == nil {
				continue
			}
			m := slices.IndexFunc(mounts, func(mount corev1.VolumeMount) bool { return strings.HasPrefix(parts[2]+"/", mount.MountPath+"/") })
			if m < 0 {
				t.Fatalf("%s is not on a volume", setting)
			}
			list[i] = parts[1] + dirs[mounts[m].Name] + strings.TrimPrefix(parts[2], mounts[m].MountPath)
		}
	}
}

func (c *cluster) mount(t *testing.T, volume corev1.Volume) string {
	t.Helper()
	dir := t.TempDir()
	switch {
	case volume.PersistentVolumeClaim != nil:
		var claim corev1.PersistentVolumeClaim
		c.get(t, volume.PersistentVolumeClaim.ClaimName, &claim)
		if claim.DeletionTimestamp != nil {
			t.Fatalf("the claim %s is being deleted", claim.Name)
		}
		dir = filepath.Join(c.disks, string(claim.UID))
		expect.NoError(t, os.MkdirAll(dir, 0o700))
	case volume.Secret != nil:
		var secret corev1.Secret
		c.get(t, volume.Secret.SecretName, &secret)
		for name, content := range secret.Data {
			expect.NoError(t, os.WriteFile(filepath.Join(dir, name), content, 0o600))
		}
	}
	return dir
}
