package jwks

import (
	"bytes"
	"encoding/pem"
	"io"
	"log/slog"
	"net/http"
	"net/http/httptest"
	"strings"
	"sync"
	"sync/atomic"
	"testing"
	"time"

	"github.com/sealgate/sealgate/internal/module"
)

const key = `{"kty":"OKP","crv":"Ed25519","x":"11qYAYKxCrfVS_7TyWQHOg7hcvPapiMlrwIaaPcHURo"}`

func setOf(n int) string {
	return `{"keys":[` + strings.TrimSuffix(strings.Repeat(key+",", n), ",") + `]}`
}

func serve(t *testing.T, handler http.HandlerFunc) module.KeySource {
	server := httptest.NewUnstartedServer(handler)
	server.Config.ErrorLog = slog.NewLogLogger(slog.DiscardHandler, slog.LevelError)
	server.StartTLS()
	t.Cleanup(server.Close)
	ca := pem.EncodeToMemory(&pem.Block{Type: "CERTIFICATE", Bytes: server.Certificate().Raw})
	return module.KeySource{URL: server.URL + "/keys?token=hunter2", CA: string(ca), BearerToken: "hunter2", Interval: time.Hour}
}

func TestKeysFollowTheServerAndOutlastAnOutage(t *testing.T) {
	bodies, now := make(chan string, 1), time.Unix(1e9, 0)
	source := serve(t, func(w http.ResponseWriter, _ *http.Request) { _, _ = io.WriteString(w, <-bodies) })
	var logged bytes.Buffer
	cache := &Cache{Sources: func() []module.KeySource { return []module.KeySource{source, source} }, Logger: slog.New(slog.NewTextHandler(&logged, nil))}
	after := func(wait time.Duration, served string, want int) {
		t.Helper()
		bodies <- served
		now = now.Add(wait)
		var running sync.WaitGroup
		cache.startDue(t.Context(), now, &running)
		running.Wait()
		if len(bodies) > 0 {
			<-bodies
		}
		if got := len(cache.Keys(source, now)); got != want {
			t.Fatalf("there are %d keys, want %d", got, want)
		}
	}
	if cache.Warm() {
		t.Error("it is warm before any fetch")
	}
	after(0, setOf(1), 1)
	after(time.Minute, setOf(2), 1)
	cache.Missed(source)
	after(0, setOf(2), 2)
	cache.Missed(source)
	after(soonest-time.Second, setOf(3), 2)
	after(time.Second, setOf(3), 3)
	after(time.Hour, "down", 3)
	after(maxStale, "{}", 0)
	after(soonest, setOf(1), 1)
	after(time.Hour, setOf(0), 0)
	if log := logged.String(); !cache.Warm() || strings.Count(log, "could not be fetched") != 1 || strings.Contains(log, "hunter2") {
		t.Errorf("warm is %v, and the log is:\n%s", cache.Warm(), log)
	}
}

func TestKeysOutlastAnEditOfTheTokenOrInterval(t *testing.T) {
	var down atomic.Bool
	source := serve(t, func(w http.ResponseWriter, _ *http.Request) {
		if !down.Load() {
			_, _ = io.WriteString(w, setOf(1))
		}
	})
	for name, test := range map[string]struct {
		edit     func(*module.KeySource)
		oldStays bool
		want     int
	}{
		"token":            {edit: func(s *module.KeySource) { s.BearerToken = "next" }, want: 1},
		"interval":         {edit: func(s *module.KeySource) { s.Interval = time.Minute }, want: 1},
		"URL":              {edit: func(s *module.KeySource) { s.URL += "&other" }},
		"CA":               {edit: func(s *module.KeySource) { s.CA = "" }},
		"a second account": {edit: func(s *module.KeySource) { s.BearerToken = "other" }, oldStays: true},
	} {
		sources, edited, now := []module.KeySource{source}, source, time.Unix(1e9, 0)
		cache := &Cache{Sources: func() []module.KeySource { return sources }, Logger: slog.New(slog.DiscardHandler)}
		var running sync.WaitGroup
		down.Store(false)
		cache.startDue(t.Context(), now, &running)
		running.Wait()
		down.Store(true)
		test.edit(&edited)
		if sources = []module.KeySource{edited}; test.oldStays {
			sources = append(sources, source)
		}
		atOnce := len(cache.Keys(edited, now))
		cache.startDue(t.Context(), now.Add(time.Second), &running)
		running.Wait()
		if later, stale := len(cache.Keys(edited, now)), len(cache.Keys(edited, now.Add(maxStale))); atOnce != test.want || later != test.want || stale != 0 {
			t.Errorf("%s: %d keys at once, %d later and %d when stale; want %d, and none when stale", name, atOnce, later, stale, test.want)
		}
	}
}

func TestFetchRefusesWhatItCannotTrust(t *testing.T) {
	source := serve(t, func(w http.ResponseWriter, r *http.Request) {
		switch {
		case r.Header.Get("Authorization") != "Bearer hunter2":
			w.WriteHeader(http.StatusForbidden)
		case r.URL.Query().Has("moved"):
			http.Redirect(w, r, "/keys", http.StatusFound)
		case r.URL.Query().Has("large"):
			_, _ = io.WriteString(w, strings.Repeat(" ", maxSize))
		}
		_, _ = io.WriteString(w, setOf(1))
	})
	if keys, err := fetch(t.Context(), source); len(keys) != 1 {
		t.Fatal(err)
	}
	for want, edit := range map[string]func(*module.KeySource){
		"certificate": func(s *module.KeySource) { s.CA = "" },
		"403":         func(s *module.KeySource) { s.BearerToken = "" },
		"302":         func(s *module.KeySource) { s.URL += "&moved" },
		"too large":   func(s *module.KeySource) { s.URL += "&large" },
	} {
		edited := source
		edit(&edited)
		if _, err := fetch(t.Context(), edited); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("got %v, want %q", err, want)
		}
	}
}
