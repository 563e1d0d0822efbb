package audit

import (
	"testing"

	"github.com/sealgate/sealgate/internal/formattest"
)

func TestAQueuedEntryLosesNothing(t *testing.T) {
	formattest.Check[Entry](t, "testdata/schema*.json")
}
