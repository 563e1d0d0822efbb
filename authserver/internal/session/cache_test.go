package session

import (
	"fmt"
	"testing"

	"github.com/sealgate/sealgate/authserver/internal/cookie"
)

func TestACookieInUseTakesTheSlotOfOneThatIsNot(t *testing.T) {
	cache, scope, rival := NewCache(), cookie.Scope{Name: "shop.example.com"}, ""
	for i := 0; rival == "" || cache.slot(rival) != cache.slot("old"); i++ {
		rival = fmt.Sprint("new", i)
	}
	old, current := &Session{Claims: &cookie.Claims{}}, &Session{Claims: &cookie.Claims{}}
	cache.add("old", scope, old)
	if cache.find("old", scope) != old || cache.find(rival, scope) != nil {
		t.Fatal("an empty slot was not taken, or was read as the rival's")
	}
	// The chance that all of these lose is below 1e-50.
	for range 1000 {
		cache.add(rival, scope, current)
	}
	if cache.find(rival, scope) != current || cache.find("old", scope) != nil {
		t.Error("the old cookie kept the slot")
	}
}
