package github

import (
	"testing"

	"github.com/sealgate/sealgate/internal/formattest"
)

func TestAStoredGrantLosesNothing(t *testing.T) {
	formattest.Check[grant](t, "testdata/grant*.json")
}
