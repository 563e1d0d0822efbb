// Package probe tries the identity sources that live elsewhere, in the
// background, so that a slow one never holds up a reconcile.
package probe

import (
	"context"
	"errors"
	"reflect"
	"sync"
	"time"

	"github.com/sealgate/sealgate/internal/compiled"
	"github.com/sealgate/sealgate/internal/upstream"
)

// A source that fails is tried less and less often: a wrong bind password counts
// towards the directory's lockout.
const firstRetry, interval = 10 * time.Second, 5 * time.Minute

// ErrPending is the verdict on settings that have not been tried yet.
var ErrPending = errors.New("not tried yet")

// Verdict is what a source's last probe said.
type Verdict struct {
	Source string
	Err    error
}

// Prober probes one set of sources at a time.
type Prober struct {
	open    func(compiled.Source) upstream.Source
	changed func()

	mu      sync.Mutex
	closed  bool
	watches map[string]*watch
}

type watch struct {
	settings compiled.Source
	stop     context.CancelFunc
	err      error
}

// New returns a Prober that calls changed when a verdict does. open returns nil
// for a source with nothing to probe.
func New(open func(compiled.Source) upstream.Source, changed func()) *Prober {
	return &Prober{open: open, changed: changed}
}

// Follow makes sources the ones to probe, and returns what is known of them now.
// A source whose settings have changed is probed at once.
func (p *Prober) Follow(sources []compiled.Source) []Verdict {
	p.mu.Lock()
	defer p.mu.Unlock()
	var verdicts []Verdict
	watches := map[string]*watch{}
	for _, settings := range sources {
		w := p.watches[settings.Name]
		if w != nil && reflect.DeepEqual(w.settings, settings) {
			delete(p.watches, settings.Name)
		} else if w = p.start(settings); w == nil {
			continue
		}
		watches[settings.Name] = w
		verdicts = append(verdicts, Verdict{Source: settings.Name, Err: w.err})
	}
	for _, w := range p.watches {
		w.stop()
	}
	p.watches = watches
	return verdicts
}

// Close ends all probing for good.
func (p *Prober) Close() {
	p.mu.Lock()
	defer p.mu.Unlock()
	p.closed = true
	for _, w := range p.watches {
		w.stop()
	}
}

func (p *Prober) start(settings compiled.Source) *watch {
	source := p.open(settings)
	if source == nil {
		return nil
	}
	ctx, stop := context.WithCancel(context.Background())
	w := &watch{settings: settings, stop: stop, err: ErrPending}
	if !p.closed {
		go p.run(ctx, w, source)
	}
	return w
}

func (p *Prober) run(ctx context.Context, w *watch, source upstream.Source) {
	for retry := firstRetry; ; {
		err := source.Probe(ctx)
		if ctx.Err() != nil {
			return
		}
		p.mu.Lock()
		differs := text(w.err) != text(err)
		w.err = err
		p.mu.Unlock()
		if differs {
			p.changed()
		}
		pause := interval
		if err == nil {
			retry = firstRetry
		} else {
			pause, retry = retry, min(2*retry, interval)
		}
		select {
		case <-ctx.Done():
			return
		case <-time.After(pause):
		}
	}
}

func text(err error) string {
	if err == nil {
		return ""
	}
	return err.Error()
}
