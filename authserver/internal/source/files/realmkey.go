package files

import (
	"errors"
	"fmt"
	"io/fs"
	"log/slog"
	"os"
	"path/filepath"
	"time"

	"github.com/sealgate/sealgate/internal/compiled"
)

const (
	// realmKeyName lacks keySuffix, so no KeyStore's file can have it.
	realmKeyName = "realm.key"
	// realmKeyInterval is how often the file is compared with the key in memory.
	realmKeyInterval = 5 * time.Second
)

// realmKeyFile keeps the realm key on disk.
type realmKeyFile struct {
	path   string
	logger *slog.Logger
	key    *compiled.RealmKey

	checkAt time.Time
	failing bool
}

// openRealmKey makes a key only where there is no file at all.
func openRealmKey(dir string, logger *slog.Logger) (*realmKeyFile, error) {
	f := &realmKeyFile{path: filepath.Join(dir, realmKeyName), logger: logger}
	var err error
	// Lstat, since a link to a volume that is not mounted stands for a key too.
	if _, err = os.Lstat(f.path); !errors.Is(err, fs.ErrNotExist) {
		f.key, err = f.read()
		return f, err
	}
	f.key = compiled.NewRealmKey()
	if err := writeKeyFile(f.path, f.key); err != nil {
		return nil, fmt.Errorf("cannot write the realm key: %w; check the folder's permissions and free space", err)
	}
	logger.Info("realm key made; back it up with the database", "file", f.path, "keyID", f.key.ID.String())
	return f, nil
}

func (f *realmKeyFile) read() (*compiled.RealmKey, error) {
	text, err := os.ReadFile(f.path)
	if err != nil {
		return nil, fmt.Errorf("cannot read the realm key: %w", err)
	}
	object, err := decodeKeyFile(compiled.RealmKeyRef(), text)
	switch {
	case errors.Is(err, compiled.ErrNewerFormat):
		return nil, fmt.Errorf("cannot use the realm key %s: %w", f.path, compiled.ErrNewerFormat)
	case err != nil:
		// The cause is left out: a decoder's words can quote key material.
		return nil, fmt.Errorf("the realm key %s is damaged: %s", f.path, compiled.RealmKeyAdvice)
	}
	return object.(*compiled.RealmKey), nil
}

// repair writes the key again if its file has been edited or deleted.
func (f *realmKeyFile) repair(now time.Time) {
	if now.Before(f.checkAt) {
		return
	}
	f.checkAt = now.Add(realmKeyInterval)
	if stored, err := f.read(); err == nil && compiled.Equal(stored, f.key) {
		f.failing = false
		return
	}
	err := writeKeyFile(f.path, f.key)
	if err == nil {
		f.logger.Warn("realm key was edited or deleted, and has been restored", "file", f.path)
	} else if !f.failing {
		f.logger.Error("realm key cannot be restored; keep this server running until a retry succeeds", "file", f.path, "error", err)
	}
	f.failing = err != nil
}
