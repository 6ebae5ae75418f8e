package server

import (
	"encoding/json"
	"maps"
	"path/filepath"
	"slices"
	"sync"

	"github.com/bmatcuk/doublestar/v4"
	"go.lsp.dev/protocol"
	"go.lsp.dev/uri"

	"tted/internal/disk/folder"
)

// Limits on the patterns of files that a server may register for.
const (
	maxPatterns    = 1000
	maxPatternSize = 4096
)

// filePattern is a glob of the files whose changes a server wants to be told of.
type filePattern struct {
	base string // A relative glob starts from this folder.
	glob string
}

func (p filePattern) matches(abs string) bool {
	if filepath.IsAbs(p.glob) {
		return doublestar.MatchUnvalidated(p.glob, filepath.ToSlash(abs))
	}
	path, inside := folder.Base(p.base).Within(abs)
	return inside && doublestar.MatchUnvalidated(p.glob, path)
}

// parsePattern reads the protocol's GlobPattern, which is a glob, or a glob with a base that is a URI or a workspace folder.
func parsePattern(data json.RawMessage, root string) (p filePattern, ok bool) {
	p.base, ok = root, true
	if json.Unmarshal(data, &p.glob) != nil {
		var relative struct {
			BaseURI json.RawMessage
			Pattern string
		}
		var base struct{ URI string }
		if json.Unmarshal(data, &relative) != nil {
			return p, false
		}
		if json.Unmarshal(relative.BaseURI, &base.URI) != nil && json.Unmarshal(relative.BaseURI, &base) != nil {
			return p, false
		}
		p.glob = relative.Pattern
		p.base, ok = PathOf(uri.URI(base.URI))
	}
	return p, ok && len(p.glob) <= maxPatternSize && doublestar.ValidatePattern(p.glob)
}

// registeredPatterns is the patterns that one process has registered for.
type registeredPatterns struct {
	mu sync.Mutex
	of map[string][]filePattern // Its keys are the ids of the registrations.
}

// register takes the parameters of client/registerCapability. It skips a pattern that it cannot read.
func (r *registeredPatterns) register(data []byte, root string) error {
	var params struct {
		Registrations []struct {
			ID, Method      string
			RegisterOptions struct {
				Watchers []struct{ GlobPattern json.RawMessage }
			}
		}
	}
	if err := json.Unmarshal(data, &params); err != nil {
		return err
	}
	room := maxPatterns - len(r.all())
	r.mu.Lock()
	defer r.mu.Unlock()
	if r.of == nil {
		r.of = map[string][]filePattern{}
	}
	for _, registration := range params.Registrations {
		id := registration.ID
		if registration.Method != protocol.MethodWorkspaceDidChangeWatchedFiles || len(id) > maxPatternSize {
			continue
		}
		room += len(r.of[id])
		delete(r.of, id)
		for _, watcher := range registration.RegisterOptions.Watchers {
			if pattern, ok := parsePattern(watcher.GlobPattern, root); ok && room > 0 {
				r.of[id] = append(r.of[id], pattern)
				room--
			}
		}
	}
	return nil
}

// unregister takes the parameters of client/unregisterCapability.
func (r *registeredPatterns) unregister(data []byte) error {
	var params struct {
		Registrations []struct{ ID string } `json:"unregisterations"` // The protocol spells it so.
	}
	err := json.Unmarshal(data, &params)
	r.mu.Lock()
	defer r.mu.Unlock()
	for _, registration := range params.Registrations {
		delete(r.of, registration.ID)
	}
	return err
}

func (r *registeredPatterns) all() []filePattern {
	r.mu.Lock()
	defer r.mu.Unlock()
	return slices.Concat(slices.Collect(maps.Values(r.of))...)
}

func anyMatches(patterns []filePattern, abs string) bool {
	return slices.ContainsFunc(patterns, func(p filePattern) bool { return p.matches(abs) })
}
