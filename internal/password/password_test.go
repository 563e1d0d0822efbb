package password

import (
	"strings"
	"testing"
)

// The argon2id hashes were made by the reference C library, and the bcrypt ones by libxcrypt.
const (
	argonSample  = "$argon2id$v=19$m=64,t=2,p=1$c2l4dGVlbiBieXRlIHNhbA$6+dmx/14byIeFGwkqs+oktKxDzfEhWnfmJd/wMER4H8"
	bcryptSample = "$2a$04$SixteenByteSaltSixteeedwQ5HjQ4lV9GxYByoXximIwpLdXXlSO"

	composed, decomposed = "caf\u00e9", "cafe\u0301"
)

func TestHashesFromOtherTools(t *testing.T) {
	for hash, passwords := range map[string][]string{
		argonSample:  {"correct horse"},
		bcryptSample: {"correct horse"},
		"$argon2id$v=19$m=256,t=1,p=4$c2l4dGVlbiBieXRlIHNhbA$UIjIboSwGDCxnE9PCpAm4w":                     {composed, decomposed},
		"$argon2id$v=19$m=64,t=1,p=1$c2l4dGVlbiBieXRlIHNhbA$wo58T0FjVmH9HivjXLfRvrTgX75YKsHA9ov/aCSDy3I": {decomposed},
		"$2b$04$SixteenByteSaltSixteeeEVGWIfYKNWLLM0TxzO9JAUDSWhcTdl2":                                   {composed, decomposed},
		"$2y$04$SixteenByteSaltSixteeedwQ5HjQ4lV9GxYByoXximIwpLdXXlSO":                                   {"correct horse"},
		"$2b$04$SixteenByteSaltSixteeemb.lqFi0xNdqgy7q6avxRsJp/PODtUy":                                   {strings.Repeat("x", 80)},
	} {
		for _, password := range passwords {
			if err := Check(hash); err != nil || !Verify(hash, password) {
				t.Errorf("%s refuses %q: %v", hash, password, err)
			}
			for _, wrong := range []string{"", " " + password, strings.ToUpper(password), password[:3], hash} {
				if Verify(hash, wrong) {
					t.Errorf("%s accepts %q", hash, wrong)
				}
			}
		}
	}
}

func TestHash(t *testing.T) {
	hash, err := Hash(decomposed)
	if err != nil || !strings.HasPrefix(hash, "$argon2id$v=19$m=19456,t=2,p=1$") || !Verify(hash, composed) || Verify(hash, "cafe") {
		t.Errorf("got %q, %v", hash, err)
	}
	if again, _ := Hash(decomposed); again == hash {
		t.Error("the salt is not random")
	}
	for _, password := range []string{"", strings.Repeat("x", MaxLength+1)} {
		if _, err := Hash(password); err == nil {
			t.Errorf("hashed %d bytes", len(password))
		}
	}
}

func TestUnusableHashes(t *testing.T) {
	argon := func(from, to string) string { return strings.Replace(argonSample, from, to, 1) }
	for hash, want := range map[string]string{
		"correct horse":                                     "not an argon2id or bcrypt",
		argon("argon2id", "argon2i"):                        "not an argon2id or bcrypt",
		argon("v=19", "v=16"):                               "damaged",
		argon("t=2", "t=0"):                                 "damaged",
		argon("p=1", "p=0"):                                 "damaged",
		argon("p=1", "p=257"):                               "damaged",
		argon("p=1", "p=1,data=x"):                          "damaged",
		argon("m=64", "m=4194304"):                          "limit",
		argon("t=2", "t=17"):                                "limit",
		argonSample[:strings.LastIndex(argonSample, "$")+1]: "damaged",
		bcryptSample[:59]:                                   "damaged",
		strings.Replace(bcryptSample, "$04$", "$31$", 1):    "limit",
	} {
		if err := Check(hash); err == nil || !strings.Contains(err.Error(), want) || strings.Contains(err.Error(), hash) {
			t.Errorf("%s: got %v, want %q", hash, err, want)
		}
		if Verify(hash, "correct horse") {
			t.Errorf("%s verifies", hash)
		}
	}
}
