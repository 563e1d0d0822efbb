package factor

import (
	"bytes"
	"testing"
	"time"

	"github.com/sealgate/sealgate/internal/compiled"
)

// Databases hold hashes like this one, so never regenerate it.
func TestStoredAnswersAreStillAccepted(t *testing.T) {
	stored := Questions{Hash: "$argon2id$v=19$m=19456,t=2,p=1$KY3GnnGLvpiWHXiJn0R6Dw$+1pl5ylz+CLq3qwxJQImC4BL1MRty2n++g8fweJSLbo"}
	if !stored.Accepts([]string{"teddy", "SÃO PAULO", "the-1975"}) || stored.Accepts([]string{"teddy", "Lima", "the-1975"}) {
		t.Error("the right answers are refused, or wrong ones accepted")
	}
}

// A browser may answer one release's invitation at the next release's replica.
func TestACeremonyOfVersion1Resumes(t *testing.T) {
	const state = "AQAAAAAAAAAA11L3K43pi6cFw22kuGYCqYYt2T-HwTOyLLPomjig-yDua0YDnH2-g5jUGzXnK-7cVBaiVkneE8BeJlD4PGrPwVgnXRclVORL4UrDTxvJ0RH02BB7-zpcNNQscJfx6aciP1DMEPfJRN2Am5nhE9J_RN6LD7UnH1eYe1vD_7RYbQ6V2meKZ39NPCAiJN68fB_9jDtJtgKTiiV7wxwlcRSgAxBc78LkJFiWhwtw3uNimIIXrlSU3psD3MgryhWLmIYcn0icLJDHeXaz7ZGxxbQ6XeP4PXo_11yNW4c9n9-zdlU69sS3"
	party := Party{Host: "login.example.com", Origin: "https://login.example.com", Name: "Example", Key: &compiled.RealmKey{Secret: bytes.Repeat([]byte{1}, 32)}}
	ceremony, err := party.Resume(state, "binding", time.Date(2030, 1, 1, 9, 0, 0, 0, time.UTC))
	if err != nil {
		t.Fatal(err)
	}
	if ceremony.Digest() != "lOP3NaLSDdJPteaPgbLQuURBQR8sVeCWid6hWXOhYZI" || ceremony.session.UserVerification != "required" {
		t.Errorf("it resumes as %+v", ceremony.session)
	}
}
