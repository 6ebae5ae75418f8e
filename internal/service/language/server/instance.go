package server

import (
	"context"
	"errors"
	"fmt"
	"path/filepath"
	"strings"
	"sync/atomic"
	"time"

	"tted/internal/service/language/api"
)

const (
	maxRestarts = 3
	// A process that lasted this long is not counted with the failures before it.
	stableAfter = 5 * time.Minute
)

// instance is the one server for a language and a root, through all its restarts.
type instance struct {
	servers  *Servers
	language *language
	root     string
	name     string // This is the program's, with no path.
	stop     context.CancelFunc
	status   atomic.Pointer[status]
	wasReady bool // Some process has got through the handshake. Only run uses it.
}

type status struct {
	phase   api.Phase
	detail  string
	process *process // It is nil unless the phase is Ready.
}

func startInstance(s *Servers, l *language, root string) *instance {
	args, installed := l.command()
	ctx, stop := context.WithCancel(s.ctx)
	in := &instance{servers: s, language: l, root: root, name: filepath.Base(args[0]), stop: stop}
	switch {
	case installed:
		in.set(status{phase: api.Starting})
		s.workers.Go(func() { in.run(ctx, args) })
	case l.install != "":
		in.set(status{phase: api.Missing, detail: "the host can install it with " + l.install})
	default:
		in.set(status{phase: api.Missing, detail: "the host's config.toml names it"})
	}
	return in
}

func (in *instance) set(now status) {
	in.status.Store(&now)
	in.servers.changes.announce()
}

// run keeps a process running until the context ends, or too many have failed.
func (in *instance) run(ctx context.Context, args []string) {
	s := in.servers
	for failures := 1; ; failures++ {
		s.log.printf("%s: starting in %s", in.name, in.root)
		began := time.Now()
		err := in.runOnce(ctx, args)
		if ctx.Err() != nil {
			break
		}
		s.log.printf("%s: %v", in.name, err)
		if time.Since(began) > stableAfter {
			failures = 1
		}
		if failures > maxRestarts {
			in.set(status{phase: api.Failed, detail: in.explain(err, args)})
			return
		}
		if !sleep(ctx, time.Duration(failures)*s.limits.restart) {
			break
		}
	}
	in.set(status{phase: api.Failed, detail: "it was stopped"})
}

// explain says why the server was given up. One that never started may be only a launcher, such
// as rustup's, for a program that is not installed.
func (in *instance) explain(err error, args []string) string {
	l := in.language
	if in.wasReady || l.install == "" || args[0] != l.commands[0][0] {
		return err.Error()
	}
	return fmt.Sprintf("%v (it may need installing, with %s)", err, l.install)
}

func (in *instance) runOnce(ctx context.Context, args []string) error {
	p, err := startProcess(ctx, in, args)
	if err != nil {
		return err
	}
	p.checkDisk(false) // The server reads no file before it is initialized, so no change is missed.
	if err := p.initialize(); err != nil {
		p.stop(err)
	} else {
		in.wasReady = true
		in.set(status{phase: api.Ready, process: p})
		in.servers.wake()
		p.watchDisk()
		in.set(status{phase: api.Starting})
	}
	err = p.wait()
	in.servers.diagnostics.drop(p)
	return err
}

// await returns the process once it is ready.
func (in *instance) await(ctx context.Context) (*process, error) {
	for {
		changed := in.servers.changes.next()
		switch now := in.status.Load(); {
		case now.process != nil && now.process.ctx.Err() == nil:
			return now.process, nil
		case now.phase == api.Missing:
			return nil, fmt.Errorf("%s is not installed; %s", in.name, now.detail)
		case now.phase == api.Failed:
			return nil, fmt.Errorf("%s has failed, as %s; the host can read its log and restart it", in.name, now.detail)
		}
		select {
		case <-changed:
		case <-ctx.Done():
			return nil, errors.Join(fmt.Errorf("%s is still starting", in.name), ctx.Err())
		}
	}
}

func (in *instance) describe() api.Server {
	now := in.status.Load()
	server := api.Server{Name: in.name, Phase: now.phase, Detail: now.detail, Extensions: in.language.extensions}
	p := now.process
	if p == nil {
		return server
	}
	if task := p.client.progress(); task != "" {
		server.Phase, server.Detail = api.Indexing, in.servers.Redactor(in.root).Redact(task)
	}
	if options := p.capabilities.CompletionProvider; options != nil {
		server.CompleteAfter = triggers(options.TriggerCharacters)
	}
	if options := p.capabilities.SignatureHelpProvider; options != nil {
		server.SignatureAfter = triggers(options.TriggerCharacters)
	}
	return server
}

func triggers(characters []string) string { return fmt.Sprintf("%.64s", strings.Join(characters, "")) }
