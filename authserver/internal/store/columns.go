package store

import (
	"bytes"
	"database/sql/driver"
	"encoding/hex"
	"fmt"
	"maps"
	"slices"
	"strconv"
	"strings"
	"time"
	"unicode/utf8"

	"github.com/sealgate/sealgate/authserver/internal/identity"
)

// instant is a time in a column, as Unix milliseconds. The zero time is 0.
type instant time.Time

func (i instant) Value() (driver.Value, error) {
	if time.Time(i).IsZero() {
		return int64(0), nil
	}
	return time.Time(i).UnixMilli(), nil
}

func (i *instant) Scan(column any) error {
	millis, ok := column.(int64)
	if !ok {
		return fmt.Errorf("a time is stored as %T", column)
	}
	if *i = (instant{}); millis != 0 {
		*i = instant(time.UnixMilli(millis))
	}
	return nil
}

// hexID is an id in a column.
type hexID identity.SignInID

func (id hexID) Value() (driver.Value, error) { return hex.EncodeToString(id[:]), nil }

func (id *hexID) Scan(column any) error {
	text, _ := column.(string)
	return (*identity.SignInID)(id).UnmarshalText([]byte(text))
}

// deviceID is a device's id in a column, which is empty for none.
type deviceID identity.DeviceID

func (id deviceID) Value() (driver.Value, error) { return identity.DeviceID(id).String(), nil }

func (id *deviceID) Scan(column any) error {
	text, _ := column.(string)
	return (*identity.DeviceID)(id).UnmarshalText([]byte(text))
}

// storable reports whether PostgreSQL can hold texts. It fails even a search for
// one that it cannot, which would count as an outage.
func storable(texts ...string) bool {
	return !slices.ContainsFunc(texts, func(text string) bool { return !utf8.ValidString(text) || strings.ContainsRune(text, 0) })
}

// remark is text that is only ever shown. What a column cannot hold becomes U+FFFD.
type remark string

func (r remark) Value() (driver.Value, error) {
	return strings.ReplaceAll(strings.ToValidUTF8(string(r), "\uFFFD"), "\x00", "\uFFFD"), nil
}

// placeholders returns "$1, $2, …".
func placeholders(count int) string {
	marks := make([]string, count)
	for i := range marks {
		marks[i] = "$" + strconv.Itoa(i+1)
	}
	return strings.Join(marks, ", ")
}

// sortedIDs gives transactions one order in which to lock rows, so that none deadlocks.
func sortedIDs[V any](byID map[identity.SignInID]V) []identity.SignInID {
	return slices.SortedFunc(maps.Keys(byID), func(a, b identity.SignInID) int { return bytes.Compare(a[:], b[:]) })
}
