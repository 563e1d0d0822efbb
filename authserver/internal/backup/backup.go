// Package backup is the format of a backup, which is the same for every database.
// It is lines of JSON: a Header, then each Table followed by its rows as arrays,
// and last the SHA-256 of every byte before it.
package backup

import (
	"bufio"
	"crypto/sha256"
	"encoding/hex"
	"encoding/json"
	"hash"
	"io"
	"time"
)

const (
	formatName    = "sealgate-backup"
	formatVersion = 1
)

// Header describes a backup.
type Header struct {
	// Schema is the version of the database's tables.
	Schema  int64     `json:"schema"`
	TakenAt time.Time `json:"takenAt"`
}

type firstLine struct {
	Format  string `json:"format"`
	Version int    `json:"version"`
	Header
}

// Table names the values of the rows that follow it.
type Table struct {
	Name    string   `json:"table"`
	Columns []string `json:"columns"`
}

// Row holds a string, an int64 or a bool for each column.
type Row []any

func lastLine(sum hash.Hash) string {
	return `{"sha256":"` + hex.EncodeToString(sum.Sum(nil)) + `"}` + "\n"
}

// Writer writes a backup.
type Writer struct {
	out   *bufio.Writer
	sum   hash.Hash
	lines *json.Encoder
}

// NewWriter begins a backup.
func NewWriter(out io.Writer, header Header) (*Writer, error) {
	w := &Writer{out: bufio.NewWriter(out), sum: sha256.New()}
	w.lines = json.NewEncoder(io.MultiWriter(w.out, w.sum))
	return w, w.lines.Encode(firstLine{formatName, formatVersion, header})
}

// Table begins a table.
func (w *Writer) Table(table Table) error { return w.lines.Encode(table) }

// Row adds to the last table.
func (w *Writer) Row(row Row) error { return w.lines.Encode(row) }

// Finish marks the backup as whole.
func (w *Writer) Finish() error {
	if _, err := w.out.WriteString(lastLine(w.sum)); err != nil {
		return err
	}
	return w.out.Flush()
}
