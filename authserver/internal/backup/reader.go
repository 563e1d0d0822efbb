package backup

import (
	"bufio"
	"bytes"
	"crypto/sha256"
	"encoding/json"
	"errors"
	"fmt"
	"hash"
	"io"
)

// maxLine is far more than any row, and stops a wrong file from filling memory.
const maxLine = 64 << 20

var (
	errNotABackup = errors.New(`this is not a backup that "sealgate admin backup" wrote`)
	errTruncated  = errors.New("the backup is cut short")
	errDamaged    = errors.New("the backup is damaged")
)

// Reader reads a backup.
type Reader struct {
	Header

	lines *bufio.Scanner
	sum   hash.Hash
}

// NewReader reads the header.
func NewReader(in io.Reader) (*Reader, error) {
	r := &Reader{lines: bufio.NewScanner(in), sum: sha256.New()}
	r.lines.Buffer(nil, maxLine)
	r.lines.Split(wholeLines)
	if !r.lines.Scan() {
		return nil, r.endedAs(errNotABackup)
	}
	var first firstLine
	if json.Unmarshal(r.lines.Bytes(), &first) != nil || first.Format != formatName {
		return nil, errNotABackup
	}
	if first.Version != formatVersion {
		return nil, fmt.Errorf("the backup's format is version %d, and this Sealgate reads %d: run a newer Sealgate", first.Version, formatVersion)
	}
	r.sum.Write(r.lines.Bytes())
	r.Header = first.Header
	return r, nil
}

// wholeLines keeps each newline, and drops a last line that has none.
func wholeLines(data []byte, _ bool) (advance int, line []byte, err error) {
	if end := bytes.IndexByte(data, '\n') + 1; end > 0 {
		return end, data[:end], nil
	}
	return 0, nil, nil
}

// Read passes on each table and row. Nothing that it passed can be trusted
// unless it returns nil.
func (r *Reader) Read(onTable func(Table) error, onRow func(Row) error) error {
	var columns int
	// Reading goes on after a failure, since damage is the likelier cause and the better message.
	var failure error
	for r.lines.Scan() {
		line := r.lines.Bytes()
		if bytes.HasPrefix(line, []byte(`{"sha256":`)) {
			if string(line) != lastLine(r.sum) {
				return fmt.Errorf("%w: its checksum does not match", errDamaged)
			} else if r.lines.Scan() {
				return fmt.Errorf("%w: there is more after its end", errDamaged)
			}
			return r.endedAs(failure)
		}
		r.sum.Write(line)
		var table Table
		if failure != nil {
			continue
		} else if row, ok := parseRow(line); ok && len(row) == columns && columns > 0 {
			failure = onRow(row)
		} else if json.Unmarshal(line, &table) == nil && len(table.Columns) > 0 {
			columns, failure = len(table.Columns), onTable(table)
		} else {
			// The line is not quoted: it may hold a secret.
			return fmt.Errorf("%w: a line is neither a table nor one of its rows", errDamaged)
		}
	}
	return r.endedAs(errTruncated)
}

func (r *Reader) endedAs(outcome error) error {
	if err := r.lines.Err(); err != nil {
		return fmt.Errorf("reading the backup: %w", err)
	}
	return outcome
}

func parseRow(line []byte) (row Row, ok bool) {
	decoder := json.NewDecoder(bytes.NewReader(line))
	decoder.UseNumber()
	if decoder.Decode(&row) != nil {
		return nil, false
	}
	for i, value := range row {
		switch value := value.(type) {
		case string, bool:
		case json.Number:
			whole, err := value.Int64()
			if row[i] = whole; err != nil {
				return nil, false
			}
		default:
			return nil, false
		}
	}
	return row, true
}
