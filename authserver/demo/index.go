package demo

import (
	"net/http"
	"sync"

	"github.com/sealgate/sealgate/api/v1alpha1"
)

// indexHandler serves the guide, its switch and the inbox.
func indexHandler(guide Guide, inbox *inbox) http.Handler {
	mux := newMux()
	mux.HandleFunc("GET /{$}", func(w http.ResponseWriter, _ *http.Request) {
		show(w, "index.html", struct {
			Guide Guide
			Apps  []app
			Mode  v1alpha1.RecognitionMode
		}{guide, sampleApps(guide), guide.mode()})
	})
	mux.HandleFunc("GET /inbox", func(w http.ResponseWriter, _ *http.Request) { show(w, "inbox.html", inbox.newestFirst()) })

	var editing sync.Mutex
	mux.HandleFunc("POST /mode", func(w http.ResponseWriter, r *http.Request) {
		editing.Lock()
		defer editing.Unlock()
		mode := v1alpha1.RecognitionMode(r.PostFormValue("mode"))
		if mode != v1alpha1.RecognitionEnforce && mode != v1alpha1.RecognitionObserve {
			http.Error(w, "The mode is Enforce or Observe.", http.StatusBadRequest)
		} else if err := guide.setMode(mode); err != nil {
			http.Error(w, err.Error(), http.StatusInternalServerError)
		} else {
			http.Redirect(w, r, "/#devices", http.StatusSeeOther)
		}
	})
	return ownForms(mux)
}
