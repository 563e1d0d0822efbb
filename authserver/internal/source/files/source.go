// Package files configures the server from a folder of manifests. It does in
// process what the operator does in a cluster: it compiles the resources, and
// rotates the keys, which it keeps on disk.
package files

import (
	"context"
	"fmt"
	"log/slog"
	"path/filepath"
	"slices"
	"time"

	"github.com/sealgate/sealgate/internal/compiled"
	"github.com/sealgate/sealgate/internal/manifest"
)

// Options configures a Source.
type Options struct {
	// Dir is the folder of manifests. A single file will do.
	Dir string
	// DataDir is where the folder "keys" is kept. One server uses it at a time.
	DataDir string
	// Namespace is Sealgate's own.
	Namespace string
	// Logger gets each problem once. Nil means slog.Default.
	Logger *slog.Logger
	// Apply puts a change in force. It is called by Open and Run, never concurrently.
	Apply func(compiled.Change)
	// Report, which may be nil, gets the number of problems after each load.
	Report func(problems int)
}

// Source follows a folder.
type Source struct {
	options   Options
	watcher   *watcher
	manifests *manifests
	keys      *keyFolder
	realmKey  *realmKeyFile

	inForce map[compiled.Ref]compiled.Object
	// due is when the keys next need attention.
	due time.Time
	// unsaved is the keys that could not be written, and problems is all that has been logged and still stands.
	unsaved, problems manifest.Errors
}

// Open reads the folder and applies it. With no last good version to fall back
// on, it refuses a configuration that has any problem, and lists them all.
func Open(options Options) (*Source, error) { return open(options, time.Now()) }

func open(options Options, now time.Time) (*Source, error) {
	if options.Logger == nil {
		options.Logger = slog.Default()
	}
	s := &Source{options: options, manifests: newManifests(options.Namespace)}
	var contents map[string]content
	s.watcher, contents = newWatcher(options.Dir)
	files := s.manifests.parse(contents)
	set, errs := manifest.Merge(inOrder(files), options.Namespace, nil)
	if errs = slices.Concat(errs, set.RequireRealm(options.Dir), set.CheckWithoutCluster(now)); len(errs) > 0 {
		return nil, fmt.Errorf("the configuration in %s cannot be used:\n%w", options.Dir, errs.Sorted())
	}
	s.manifests.update(files)

	var err error
	if s.keys, err = openKeyFolder(filepath.Join(options.DataDir, "keys")); err != nil {
		return nil, err
	}
	if s.realmKey, err = openRealmKey(s.keys.dir, options.Logger); err != nil {
		s.Close()
		return nil, err
	}
	if s.rotate(now); len(s.unsaved) > 0 {
		s.Close()
		return nil, s.unsaved
	}
	s.load(now)
	return s, nil
}

// Close lets another server use the keys. Run must have returned.
func (s *Source) Close() { _ = s.keys.held.Close() }

// Run applies edits and rotates keys until ctx ends, and then returns nil.
func (s *Source) Run(ctx context.Context) error {
	ticker := time.NewTicker(pollInterval)
	defer ticker.Stop()
	for {
		select {
		case <-ctx.Done():
			return nil
		case <-ticker.C:
			s.step(time.Now())
		}
	}
}

func (s *Source) step(now time.Time) {
	s.realmKey.repair(now)
	changes := s.watcher.poll()
	if len(changes) > 0 {
		s.manifests.update(s.manifests.parse(changes))
	} else if s.due.IsZero() || now.Before(s.due) {
		return
	}
	retrying := len(s.unsaved) > 0
	s.rotate(now)
	if len(changes) == 0 && !retrying && len(s.unsaved) == 0 {
		s.applyKeys()
		return
	}
	s.load(now)
	if len(changes) > 0 {
		s.options.Logger.Info("configuration reloaded", "changedFiles", len(changes), "problems", len(s.problems))
	}
}

// report logs the problems that are new.
func (s *Source) report(problems manifest.Errors) {
	known := map[manifest.Error]bool{}
	for _, problem := range s.problems {
		known[problem] = true
	}
	s.problems = problems.Sorted()
	for _, problem := range s.problems {
		switch {
		case known[problem]:
		case slices.Contains(s.unsaved, problem):
			s.options.Logger.Error("keys not saved; the stored ones stay in force until a retry succeeds", "problem", problem.Error())
		case s.manifests.broken[problem.File] != nil:
			s.options.Logger.Error("file not usable; its last good content stays in force", "problem", problem.Error())
		default:
			s.options.Logger.Error("configuration not in force as written", "problem", problem.Error())
		}
	}
	if s.options.Report != nil {
		s.options.Report(len(s.problems))
	}
}
