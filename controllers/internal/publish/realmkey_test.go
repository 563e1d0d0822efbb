package publish_test

import (
	"context"
	"testing"

	"github.com/sealgate/sealgate/internal/compiled"
)

func TestLostReplyKeepsTheRealmKeyThatServersMayHave(t *testing.T) {
	l := newLeader(t, newAPI())
	l.api.after = context.DeadlineExceeded
	if failed := l.KeepRealmKey(t.Context(), true); failed.WriteErr == nil || failed.InForce != nil {
		t.Fatalf("a write with no reply counted as done: %v", failed.WriteErr)
	}
	landed := l.secret(compiled.RealmKeyRef())
	key, err := compiled.Decode(landed.Name, landed.Data)
	retried := l.KeepRealmKey(t.Context(), true)
	if err != nil || retried.WriteErr != nil || !compiled.Equal(retried.InForce, key) || l.secret(key.Ref()).ResourceVersion != landed.ResourceVersion {
		t.Errorf("the retry drew another key, or failed: %v, %v", err, retried.WriteErr)
	}
}
