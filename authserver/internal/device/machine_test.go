package device

import (
	"encoding/json"
	"strings"
	"testing"
	"time"
)

var start = time.Unix(1_800_000_000, 0)

func roll(m *Machine, key Key, confirming bool, now time.Time) (Outcome, Key) {
	return m.Roll(Turn{Showing: Showing{key, now, grace}, Confirming: confirming}, now)
}

// used returns a machine, its retired key and its current one.
func used() (m *Machine, retired, current Key) {
	m, retired = NewMachine(start)
	_, current = roll(m, retired, false, start)
	roll(m, current, true, start)
	return m, retired, current
}

func TestTheGracePeriodEnds(t *testing.T) {
	m, retired, _ := used()
	for after, want := range map[time.Duration]Standing{-time.Second: Stale, grace - 1: Stale, grace: Copied, Lifetime: Copied} {
		if got := m.Judge(Showing{retired, start.Add(after), grace}); got != want {
			t.Errorf("after %v: %v, want %v", after, got, want)
		}
	}
	if outcome, _ := roll(m, retired, true, start); outcome != Refused {
		t.Errorf("a key in its grace period got %v", outcome)
	}
}

func TestADamagedKeyIsUnknownAndNoAlarm(t *testing.T) {
	m, retired, current := used()
	for _, key := range []Key{retired, current} {
		for value, i := key.Value(), 0; i < len(value); i++ {
			for _, damaged := range []string{value[:i], value[:i] + string(value[i]^1) + value[i+1:]} {
				if got := m.Judge(Showing{ParseKey(damaged), start.Add(time.Hour), grace}); got != Foreign {
					t.Fatalf("%q is %v", damaged, got)
				}
			}
		}
	}
}

func TestOnlyAPromptConfirmationGrants(t *testing.T) {
	for _, c := range []struct {
		confirming bool
		after      time.Duration
		want       Outcome
	}{{true, confirmWithin - 1, Confirmed}, {true, confirmWithin, Offered}, {false, 0, Offered}} {
		m, _, current := used()
		_, pending := roll(m, current, true, start)
		if _, again := roll(m, current, false, start); again != pending {
			t.Fatal("a parallel attempt got another key")
		}
		if got, _ := roll(m, pending, c.confirming, start.Add(c.after)); got != c.want {
			t.Errorf("%+v: got %v", c, got)
		}
		if got, _ := roll(m, pending, true, start.Add(c.after)); got == Confirmed {
			t.Errorf("%+v: one key granted twice", c)
		}
	}
}

func TestAStoredMachineOfSchema2StillKnowsItsKeys(t *testing.T) {
	var m Machine
	if err := json.Unmarshal([]byte(`{"keys":[{"generation":2,"digest":"c3KsY3TXNTn3NRD48uG9zkrYBtNv4WXTQcKlZmFWu38","from":1,"offeredAt":"2027-01-15T08:00:00Z","shown":true}],
		"retirements":[{"from":1,"below":2,"at":"2027-01-15T08:00:00Z"}],
		"tagKey":"V4mLI3ROTT5/649oTr+CpqN+pr4uTo1KPe2dMRNHLqQ=","users":[{"source":"","subject":""}]}`), &m); err != nil {
		t.Fatal(err)
	}
	for value, want := range map[string]Standing{
		"AY7KFVZkDTdGd9VSoT-C9TwAAAABEYhvmQ19meMRwAOJGQ0lWpYnk4q85syqJTghGyBObQEQULUP06oirRU3_YkBdRRg": Copied,
		"AY7KFVZkDTdGd9VSoT-C9TwAAAAC_G0Ynyk56w2P-1D1nFqPj-Yis0GBiwkRZ4CYAVfqjECyzSXwoXdQC0IDnPj8DBCj": Valid,
	} {
		if got := m.Judge(Showing{ParseKey(value), start.Add(time.Hour), grace}); got != want {
			t.Errorf("%s is %v, want %v", value, got, want)
		}
	}
}

func TestDescribeUsesOnlyItsOwnWords(t *testing.T) {
	for agent, want := range map[string]string{
		"Mozilla/5.0 (Windows NT 10.0; Win64; x64) AppleWebKit/537.36 Chrome/140.0 Safari/537.36 Edg/140.0":  "Edge on Windows",
		"Mozilla/5.0 (iPhone; CPU iPhone OS 18_0 like Mac OS X) AppleWebKit/605.1 Version/18.0 Safari/604.1": "Safari on iPhone",
		"Mozilla/5.0 (Linux; Android 15) AppleWebKit/537.36 Chrome/140.0 Mobile Safari/537.36":               "Chrome on Android",
		strings.Repeat("Call this number. ", 9):                                                              "A browser",
	} {
		if got := Describe(agent); got != want {
			t.Errorf("%s: got %q", agent, got)
		}
	}
}
