package files

import (
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"strings"
	"syscall"

	"github.com/sealgate/sealgate/internal/compiled"
)

// keySuffix is not ".json", so that a data folder inside the configuration is not read as manifests.
const keySuffix = ".keys"

// keyFolder keeps one file per KeyStore. It removes none, so that a KeyStore
// which is missing during an edit comes back with its keys.
type keyFolder struct {
	// held is the folder itself, which is locked while it is open.
	held *os.File
	dir  string
	// stored is what the files hold, by name.
	stored map[string]*compiled.KeyStore
}

func openKeyFolder(dir string) (*keyFolder, error) {
	if err := os.MkdirAll(dir, 0o700); err != nil {
		return nil, fmt.Errorf("cannot make the folder for keys: %w; give --data a folder that this user may write", err)
	}
	held, err := os.Open(dir)
	if err != nil {
		return nil, fmt.Errorf("cannot read the folder for keys: %w", err)
	}
	folder := &keyFolder{dir: dir, held: held, stored: map[string]*compiled.KeyStore{}}
	if err := folder.claim(); err != nil {
		_ = held.Close()
		return nil, err
	}
	return folder, nil
}

// claim keeps other servers out, since each would rotate the keys its own way, and then reads the keys.
func (f *keyFolder) claim() error {
	// Any other error is from a file system that has no locks.
	if errors.Is(syscall.Flock(int(f.held.Fd()), syscall.LOCK_EX|syscall.LOCK_NB), syscall.EWOULDBLOCK) {
		return fmt.Errorf("another server is using the keys in %s: stop it, or give this one its own --data", f.dir)
	}
	entries, err := os.ReadDir(f.dir)
	if err != nil {
		return fmt.Errorf("cannot read the folder for keys: %w", err)
	}
	var errs []error
	for _, entry := range entries {
		if name, ok := strings.CutSuffix(entry.Name(), keySuffix); ok && !strings.HasPrefix(name, ".") {
			errs = append(errs, f.load(name))
		}
	}
	return errors.Join(errs...)
}

func (f *keyFolder) path(name string) string { return filepath.Join(f.dir, name+keySuffix) }

func (f *keyFolder) load(name string) error {
	text, err := os.ReadFile(f.path(name))
	if err != nil {
		return fmt.Errorf("cannot read a key file: %w", err)
	}
	store, err := decodeKeys(name, text)
	switch {
	case errors.Is(err, compiled.ErrNewerFormat):
		return fmt.Errorf("cannot use the key file %s: %w", f.path(name), compiled.ErrNewerFormat)
	case err != nil:
		// The cause is left out: a decoder's words can quote key material.
		return fmt.Errorf("the key file %s is damaged: restore it from a backup, or delete it to get new keys, which ends the cookies sealed under the old ones", f.path(name))
	}
	f.stored[name] = store
	return nil
}

func decodeKeys(name string, text []byte) (*compiled.KeyStore, error) {
	object, err := decodeKeyFile(compiled.Ref{Kind: compiled.KindKeyStore, Name: name}, text)
	store, _ := object.(*compiled.KeyStore)
	return store, err
}

// save returns nil once store would survive a power cut.
func (f *keyFolder) save(store *compiled.KeyStore) error {
	if old := f.stored[store.Name]; old != nil && compiled.Equal(old, store) {
		return nil
	}
	if err := writeKeyFile(f.path(store.Name), store); err != nil {
		return err
	}
	f.stored[store.Name] = store
	return nil
}
