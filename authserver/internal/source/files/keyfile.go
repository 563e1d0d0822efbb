package files

import (
	"encoding/json"
	"errors"
	"os"
	"path/filepath"

	"github.com/sealgate/sealgate/internal/compiled"
)

// keyFileVersion is the version of keyFile. Its data has a format version of its own.
const keyFileVersion = 1

// keyFile holds what the compiled Secret of a KeyStore or of the realm key would.
type keyFile struct {
	Version int               `json:"version"`
	Data    map[string]string `json:"data"`
}

func decodeKeyFile(ref compiled.Ref, text []byte) (compiled.Object, error) {
	var file keyFile
	err := json.Unmarshal(text, &file)
	switch {
	case file.Version > keyFileVersion:
		return nil, compiled.ErrNewerFormat
	case err != nil || file.Version != keyFileVersion:
		return nil, errors.New("not a key file")
	}
	data := map[string][]byte{}
	for key, value := range file.Data {
		data[key] = []byte(value)
	}
	return compiled.Decode(ref.SecretName(), data)
}

func writeKeyFile(path string, object compiled.Object) error {
	file := keyFile{Version: keyFileVersion, Data: map[string]string{}}
	for key, value := range compiled.Encode(object) {
		file.Data[key] = string(value)
	}
	text, err := json.MarshalIndent(file, "", "  ")
	if err != nil {
		return err
	}
	return replaceFile(path, append(text, '\n'))
}

// replaceFile leaves path with its old content or its new, whenever a crash comes.
func replaceFile(path string, data []byte) error {
	dir, temporary := filepath.Dir(path), path+".new"
	if err := os.MkdirAll(dir, 0o700); err != nil {
		return err
	}
	// What a crash left behind may have another mode.
	_ = os.Remove(temporary)
	file, err := os.OpenFile(temporary, os.O_WRONLY|os.O_CREATE|os.O_EXCL, 0o600)
	if err != nil {
		return err
	}
	_, err = file.Write(data)
	if err = errors.Join(err, file.Sync(), file.Close()); err == nil {
		err = os.Rename(temporary, path)
	}
	if err != nil {
		_ = os.Remove(temporary)
		return err
	}
	folder, err := os.Open(dir)
	if err != nil {
		return err
	}
	return errors.Join(folder.Sync(), folder.Close())
}
