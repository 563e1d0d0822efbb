package module

import (
	"fmt"
	"strings"
)

// serialTable gives the claim that stands for a serial number.
type serialTable struct {
	exact, prefixes map[string]string
	longestPrefix   int
}

func parseSerialTable(text []byte) (serialTable, error) {
	table := serialTable{exact: map[string]string{}, prefixes: map[string]string{}}
	for i, line := range strings.Split(string(text), "\n") {
		line, _, _ = strings.Cut(line, "#")
		fields := strings.Fields(line)
		if len(fields) == 0 {
			continue
		}
		serial, isPrefix := strings.CutSuffix(fields[0], "*")
		if len(fields) != 2 || strings.Contains(serial, "*") {
			return serialTable{}, fmt.Errorf(`line %d: write a serial number and a type, such as "SN-1042 kiosk" or "TV-* tv"`, i+1)
		}
		entries := table.exact
		if isPrefix {
			entries, table.longestPrefix = table.prefixes, max(table.longestPrefix, len(serial))
		}
		if entries[serial] != "" {
			return serialTable{}, fmt.Errorf("line %d: an earlier line has this serial number: remove one", i+1)
		}
		entries[serial] = fields[1]
	}
	return table, nil
}

func (t *serialTable) typeOf(serial string) string {
	claim := t.exact[serial]
	for n := min(len(serial), t.longestPrefix); claim == "" && n >= 0; n-- {
		claim = t.prefixes[serial[:n]]
	}
	return claim
}
