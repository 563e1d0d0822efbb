package device

import (
	"testing"

	"github.com/sealgate/sealgate/internal/formattest"
)

func TestAStoredMachineLosesNothing(t *testing.T) {
	formattest.Check[Machine](t, "testdata/schema*.json")
}
