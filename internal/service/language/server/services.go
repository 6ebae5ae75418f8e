package server

import (
	"context"
	"errors"
	"fmt"
	"maps"
	"path/filepath"
	"reflect"
	"slices"
	"time"

	"tted/internal/service"
	"tted/internal/service/language/api"
	"tted/internal/session"
)

const (
	// A watcher is sent changes no more often than this.
	watchPause = 30 * time.Millisecond
	// A request for the diagnostics waits this long at most for the servers to catch up.
	catchUpLimit = 30 * time.Second
	maxListed    = 10_000
)

// Services returns Watch and Manage.
func (s *Servers) Services() []service.Service {
	return []service.Service{
		service.New(api.Watch, service.Policy{Calls: "watches of the language servers"}, s.watch),
		service.New(api.Manage, service.Policy{Role: session.Owner, Calls: "requests"}, s.manage),
	}
}

func (s *Servers) state() api.State {
	s.mu.Lock()
	defer s.mu.Unlock()
	s.configure()
	state := api.State{Permission: s.permission}
	for _, in := range s.instances {
		state.Servers = append(state.Servers, in.describe())
	}
	return state
}

// watcher is what one call of Watch has been sent. A slow caller skips changes, and holds up nobody.
type watcher struct {
	servers *Servers
	call    service.Call[struct{}, api.Update]
	reports map[string][]*report
	paths   map[string]string // It has the path of each file for which the caller has diagnostics.
}

func (s *Servers) watch(ctx context.Context, c service.Call[struct{}, api.Update]) error {
	w := watcher{servers: s, call: c, paths: map[string]string{}}
	var sent *api.State
	for listing := s.options.Listing.Latest(); ; {
		changed := s.changes.next()
		if state := s.state(); !reflect.DeepEqual(sent, &state) {
			sent = &state
			c.Answer(api.Update{State: sent}) // When this fails, the context ends.
		}
		w.sendDiagnostics()
		select {
		case <-changed:
		case <-listing.Outdated: // Any file may have been hidden, or shared.
			listing, w.reports = s.options.Listing.Latest(), nil
		case <-ctx.Done():
		}
		if !sleep(ctx, watchPause) {
			return nil
		}
	}
}

func (w *watcher) sendDiagnostics() {
	now := w.servers.diagnostics.snapshot()
	for abs := range w.paths {
		if now[abs] == nil {
			w.clear(abs)
		}
	}
	for abs, reports := range now {
		if slices.Equal(reports, w.reports[abs]) {
			continue
		}
		path, all := w.servers.present(abs, reports, w.call.Caller().Role == session.Owner)
		if all == nil {
			w.clear(abs)
			continue
		}
		w.paths[abs] = path
		w.call.Answer(api.Update{Path: path, Diagnostics: all})
	}
	w.reports = now
}

func (w *watcher) clear(abs string) {
	if path, sent := w.paths[abs]; sent {
		delete(w.paths, abs)
		w.call.Answer(api.Update{Path: path})
	}
}

func (s *Servers) manage(_ context.Context, c service.Call[api.Request, api.Answer]) (err error) {
	var answer api.Answer
	switch c.Args.Kind {
	case api.Trust, api.Distrust:
		err = s.setTrust(c.Args.Kind == api.Trust)
	case api.Log:
		answer.Text = s.log.String()
	case api.Restart:
		err = s.restart()
	default:
		return service.Refusal("the host does not know this request")
	}
	if err == nil {
		c.Answer(answer)
	}
	return err
}

// setTrust takes the owner's answer. It holds for this run even if it cannot be stored.
func (s *Servers) setTrust(trusted bool) error {
	s.mu.Lock()
	defer s.mu.Unlock()
	s.configure()
	if !filepath.IsAbs(s.dir) {
		return errors.New("the text is in no folder yet; save it first")
	}
	if permission := permissionOf(trusted); permission != s.permission {
		s.reset(permission)
	}
	if err := storeTrust(s.options.Dirs, s.dir, trusted); err != nil {
		return fmt.Errorf("cannot remember the answer: %w", err)
	}
	return nil
}

// restart also reads the settings again.
func (s *Servers) restart() error {
	s.mu.Lock()
	defer s.mu.Unlock()
	s.configure()
	if s.permission != api.Trusted {
		return ErrUntrusted
	}
	s.dir = ""
	s.configure()
	return nil
}

// AnswerDiagnostics serves the Diagnostics kind of api.Query.
func (s *Servers) AnswerDiagnostics(ctx context.Context, c service.Call[api.Request, api.Answer]) error {
	limited, cancel := context.WithTimeout(ctx, catchUpLimit)
	defer cancel()
	views, err := s.All(limited)
	if err != nil {
		return err
	}
	for _, v := range views {
		v.CheckDisk()
	}
	for _, v := range views {
		for !v.process.caughtUp() && limited.Err() == nil {
			sleep(limited, watchPause)
		}
	}
	reports, count := s.diagnostics.snapshot(), 0
	for _, abs := range slices.Sorted(maps.Keys(reports)) {
		if count >= maxListed {
			c.Answer(api.Answer{Cut: true})
			break
		}
		if _, all := s.present(abs, reports[abs], c.Caller().Role == session.Owner); all != nil {
			count += len(all)
			c.Answer(api.Answer{Diagnostics: all})
		}
	}
	if count == 0 {
		c.Answer(api.Answer{})
	}
	return nil
}
