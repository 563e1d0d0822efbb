package device

import (
	"math/rand/v2"
	"net/http"
	"slices"
	"testing"
	"time"

	"github.com/sealgate/sealgate/authserver/internal/identity"
)

const (
	grace     = 5 * time.Second
	histories = 10_000
)

// history runs browsers against one machine, over a network that loses and
// reorders. Its one promise is that a request arrives within the grace period.
type history struct {
	*rand.Rand
	now     time.Time
	pending []event
	machine *Machine
	// lossy drops a fifth of requests and replies, and holds some replies for minutes.
	lossy                  bool
	alarms, grants, stales int
}

type event struct {
	at time.Time
	do func()
}

type jar map[string]string

func (j jar) read() Cookies {
	var all []*http.Cookie
	for name, value := range j {
		all = append(all, &http.Cookie{Name: name, Value: value})
	}
	return ReadCookies("device", all)
}

func newHistory(seed uint64) (*history, jar) {
	h := &history{Rand: rand.New(rand.NewPCG(seed, 0)), now: time.Unix(1_800_000_000, 0), lossy: true}
	var first Key
	h.machine, first = NewMachine(h.now)
	return h, jar{ReadCookies("device", nil).Name(first): first.Value()}
}

// after schedules do at a random time within a limit; short delays are the most likely.
func (h *history) after(limit time.Duration, do func()) {
	delay := time.Duration(h.Int64N(int64(limit))) >> h.IntN(8)
	h.pending = append(h.pending, event{h.now.Add(delay), do})
}

func (h *history) run() {
	for len(h.pending) > 0 {
		slices.SortStableFunc(h.pending, func(a, b event) int { return a.at.Compare(b.at) })
		next := h.pending[0]
		h.pending, h.now = h.pending[1:], next.at
		next.do()
	}
}

func (h *history) lost() bool { return h.lossy && h.IntN(5) == 0 }

// request is one request of a tab, which follows up to redirects more.
func (h *history) request(browser jar, turn Turn, redirects int) {
	if redirects == 0 || h.lost() {
		return
	}
	sent := browser.read()
	h.after(grace, func() {
		turn.Showing = Showing{Key: sent.Key, ArrivedAt: h.now, Grace: grace}
		// It may wait to have its password hashed.
		h.after(10*time.Second, func() { h.serve(browser, sent, turn, redirects) })
	})
}

func (h *history) serve(browser jar, sent Cookies, turn Turn, redirects int) {
	switch h.machine.Judge(turn.Showing) {
	case Copied:
		h.alarms++
		return
	case Stale:
		h.stales++
	case Foreign:
		panic("a key that was issued is not recognised")
	}
	outcome, key := h.machine.Roll(turn, h.now)
	if outcome == Confirmed {
		h.grants++
	}
	if h.lost() {
		return
	}
	slowest := time.Second
	if h.lossy {
		slowest = 5 * time.Minute
	}
	h.after(slowest, func() {
		if key != sent.Key {
			browser[sent.Name(key)] = key.Value()
			for _, name := range sent.Outdated(key) {
				delete(browser, name)
			}
		}
		if turn.Confirming = true; outcome != Confirmed {
			h.request(browser, turn, redirects-1)
		}
	})
}

// signIns begins some, by two users: alone, as retries and in parallel tabs.
func (h *history) signIns(browser jar) {
	for range 1 + h.IntN(8) {
		turn := Turn{User: identity.Key{Subject: [...]string{"alice", "bob"}[h.IntN(2)]}, Automatic: h.IntN(3) == 0}
		h.after(3*time.Minute, func() { h.request(browser, turn, 12) })
	}
}

// cleanSignIn reports whether one gets in when the network behaves and the grace period is over.
func (h *history) cleanSignIn(browser jar) bool {
	before := h.grants
	h.lossy, h.now = false, h.now.Add(grace)
	h.request(browser, Turn{}, 3)
	h.run()
	return h.grants == before+1
}

func TestOneBrowserNeverLooksLikeACopy(t *testing.T) {
	t.Parallel()
	stales := 0
	for seed := range uint64(histories) {
		h, browser := newHistory(seed)
		h.signIns(browser)
		h.run()
		if !h.cleanSignIn(browser) || h.alarms > 0 || len(browser) != 1 {
			t.Fatalf("seed %d: %d alarms, %d grants, %d cookies", seed, h.alarms, h.grants, len(browser))
		}
		stales += h.stales
	}
	if stales < histories/100 {
		t.Errorf("only %d requests met a key that had just been retired: the histories are too tame", stales)
	}
}

func TestACopyGivesItselfAwayOnceBothAreUsed(t *testing.T) {
	t.Parallel()
	for seed := range uint64(histories) {
		h, owner := newHistory(seed)
		thief := jar{}
		h.signIns(owner)
		h.after(10*time.Minute, func() {
			for name, value := range owner {
				thief[name] = value
			}
			if h.IntN(2) == 0 {
				h.signIns(thief)
			}
		})
		h.run()
		order := []jar{owner, thief}
		h.Shuffle(2, func(i, j int) { order[i], order[j] = order[j], order[i] })
		if first, second := h.cleanSignIn(order[0]), h.cleanSignIn(order[1]); first && second || h.alarms == 0 {
			t.Fatalf("seed %d: admitted %v and %v, with %d alarms", seed, first, second, h.alarms)
		}
	}
}
