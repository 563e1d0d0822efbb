package demo

import (
	"net/http"
	"net/http/httptest"
	"strconv"
	"strings"
	"testing"
)

func TestTheInboxRefusesAnUnsignedText(t *testing.T) {
	in, w := &inbox{notifiers: notifiers{TextKey: "key"}}, httptest.NewRecorder()
	in.takeText(w, httptest.NewRequest(http.MethodPost, "/", strings.NewReader(`{"to":"+12025550101","text":"hello"}`)))
	if w.Code != http.StatusBadRequest || len(in.newestFirst()) > 0 {
		t.Errorf("got %d and %v", w.Code, in.newestFirst())
	}
}

func TestTheInboxKeepsTheNewestMessages(t *testing.T) {
	in := &inbox{}
	for i := range maxMessages + 1 {
		in.add(Message{Body: strconv.Itoa(i)})
	}
	if kept := in.newestFirst(); len(kept) != maxMessages || kept[0].Body != strconv.Itoa(maxMessages) || kept[maxMessages-1].Body != "1" {
		t.Errorf("it holds %v", kept)
	}
}
