package provision

import (
	"bytes"
	"context"
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"

	corev1 "k8s.io/api/core/v1"
	"sigs.k8s.io/yaml"
)

const heading = "# Written by sealgate device-token. It holds hashes, and no token."

// InFile is a Secret's manifest, alone in its file.
type InFile struct {
	Path, Namespace, Name string
}

func (f InFile) load() (*corev1.Secret, error) {
	secret := &corev1.Secret{}
	text, err := os.ReadFile(f.Path)
	switch {
	case errors.Is(err, fs.ErrNotExist):
		secret.APIVersion, secret.Kind, secret.Namespace, secret.Name = "v1", "Secret", f.Namespace, f.Name
	case err != nil:
		return nil, err
	case !bytes.HasPrefix(text, []byte(heading)) || bytes.Contains(text, []byte("\n---")) || yaml.UnmarshalStrict(text, secret) != nil || len(secret.StringData) > 0:
		return nil, fmt.Errorf("%s is not as this command writes it, and would be overwritten: name a file of its own", f.Path)
	case secret.Name != f.Name:
		return nil, fmt.Errorf("%s holds the Secret %s, not %s", f.Path, secret.Name, f.Name)
	}
	if secret.Data == nil {
		secret.Data = Entries{}
	}
	return secret, nil
}

func (f InFile) read(context.Context) (Entries, error) {
	if _, err := os.Stat(f.Path); err != nil {
		return nil, err
	}
	secret, err := f.load()
	if err != nil {
		return nil, err
	}
	return secret.Data, nil
}

// update writes data and not stringData, whose removed keys "kubectl apply" would leave in place.
func (f InFile) update(_ context.Context, edit func(Entries) error) (err error) {
	// The draft is also the lock. It is hidden, so a server never reads half of it.
	draft, err := os.OpenFile(filepath.Join(filepath.Dir(f.Path), "."+filepath.Base(f.Path)+".lock"), os.O_WRONLY|os.O_CREATE|os.O_EXCL, 0o644) //nolint:gosec // The server may run as another user.
	if errors.Is(err, fs.ErrExist) {
		return fmt.Errorf("%w: another command is changing the file, or else remove this one", err)
	} else if errors.Is(err, fs.ErrNotExist) {
		return fmt.Errorf("there is no folder %s: make it, or correct --file", filepath.Dir(f.Path))
	} else if err != nil {
		return err
	}
	defer func() {
		if err != nil {
			_ = draft.Close()
			_ = os.Remove(draft.Name())
		}
	}()
	secret, err := f.load()
	if err != nil {
		return err
	}
	if err := edit(secret.Data); err != nil {
		return err
	}
	text, err := yaml.Marshal(secret)
	if err != nil {
		return err
	}
	_, err = draft.WriteString(heading + "\n" + string(text))
	if err := errors.Join(err, draft.Sync(), draft.Close()); err != nil {
		return err
	}
	return os.Rename(draft.Name(), f.Path)
}
