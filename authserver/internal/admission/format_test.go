package admission

import (
	"testing"

	"github.com/sealgate/sealgate/internal/formattest"
)

func TestStoredAttemptsAndOutingsLoseNothing(t *testing.T) {
	formattest.Check[Attempt](t, "testdata/attempt-schema*.json")
	formattest.Check[Outing](t, "testdata/outing*.json")
}
