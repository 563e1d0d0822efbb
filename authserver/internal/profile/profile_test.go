package profile

import (
	"testing"

	"github.com/sealgate/sealgate/internal/formattest"
)

func TestAStoredProfileLosesNothing(t *testing.T) {
	formattest.Check[Profile](t, "testdata/schema*.json")
}
