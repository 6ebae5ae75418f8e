// Package script owns a guest that a program drives: which file its requests
// mean, and how long it waits for the host.
package script

import (
	"bufio"
	"cmp"
	"context"
	"errors"
	"fmt"
	"io"
	"slices"

	"tted/buffer"
	"tted/internal/frontend/pipe"
	"tted/internal/session"
	"tted/internal/text/timeline"
	"tted/net/client"
	"tted/ttf"
)

// Wait runs work that waits for the host, and bounds how long it may.
type Wait func(work func(context.Context) error) error

// maxKept is how many edited files stay open, with their undo, beside the current one.
const maxKept = 100

// Script is the files that a program has open on a link.
type Script struct {
	link     *client.Link
	wait     Wait
	alert    func(text string)
	current  *file
	kept     []*file // edited before the current one, the latest last; they are synced
	steps    timeline.Steps
	noFile   timeline.Timeline // This has the host's edits that were asked for before any file was open.
	removals []*removal        // These are the latest deletions, which are among the steps.
	rescued  bool              // some edits did not land
}

// file is a pipe.Site and a session.Versioned.
type file struct {
	*client.Session
	session.Versioned
	script   *Script
	edited   bool
	timeline timeline.Timeline
	// toldEnded reports that a request has failed because the host has closed the file.
	toldEnded bool
}

// New returns a script that starts in a file, or in none.
func New(link *client.Link, first *client.Session, wait Wait, alert func(text string)) *Script {
	s := &Script{link: link, wait: wait, alert: alert}
	s.sayAlerts(link.Poll().Notices)
	if first != nil {
		s.current = s.take(first)
		link.Enter(first)
	}
	return s
}

func (s *Script) take(opened *client.Session) *file {
	opened.Hold(true)
	f := &file{Session: opened, Versioned: session.VersionsOf(opened), script: s}
	s.steps.Opened(f.hostPath(), &f.timeline)
	return f
}

// Site and the next three make a pipe.Project.
func (s *Script) Site() ttf.Site { return s.link.Site() }

// Current returns the file that requests mean, or nil.
func (s *Script) Current() pipe.Site {
	if s.current == nil {
		return nil
	}
	return s.current
}

// Files returns every shared path.
func (s *Script) Files() (paths []string, err error) {
	err = s.wait(func(ctx context.Context) (err error) {
		paths, err = s.link.Files(ctx)
		return err
	})
	return paths, err
}

// Open asks for the file before it syncs, so that a refusal changes nothing.
func (s *Script) Open(path string) error {
	var opened *client.Session
	err := s.wait(func(ctx context.Context) (err error) {
		opened, err = s.link.Open(ctx, path)
		return err
	})
	if err != nil {
		return err
	}
	next := s.fileOf(opened)
	if next == nil {
		err = s.moveTo(s.take(opened))
		if err != nil {
			s.link.Release(opened, client.Drop{})
		}
		return err
	}
	was := next.Status().Path
	err = next.Settle(false)
	switch {
	case err != nil:
		return err
	case next.Status().Path != was: // it was renamed while the link was down
		return s.Open(path)
	case next == s.current:
		return nil
	}
	return s.moveTo(next)
}

// fileOf returns the script's file for a session, or nil if it has none yet.
func (s *Script) fileOf(opened *client.Session) *file {
	if s.current != nil && s.current.Session == opened {
		return s.current
	}
	if i := slices.IndexFunc(s.kept, func(f *file) bool { return f.Session == opened }); i >= 0 {
		return s.kept[i]
	}
	return nil
}

func (s *Script) moveTo(next *file) error {
	// A file that the host has closed, as when it is no longer shared, can never sync again.
	closed := s.current != nil && s.current.toldEnded
	if closed {
		s.rescued = s.rescued || s.current.Status().Unsent > 0
	} else if err := s.Sync(); err != nil {
		return err
	}
	s.kept = slices.DeleteFunc(s.kept, func(f *file) bool { return f == next })
	if was := s.current; was != nil && was.edited && !closed {
		s.kept = append(s.kept, was)
	} else if was != nil {
		s.link.Release(was.Session, client.Drop{})
	}
	if len(s.kept) > maxKept {
		s.link.Release(s.kept[0].Session, client.Drop{})
		s.kept = slices.Delete(s.kept, 0, 1)
	}
	s.current = next
	s.link.Enter(next.Session)
	return nil
}

// Sync syncs the current file, if there is one.
func (s *Script) Sync() error {
	if s.current == nil {
		return nil
	}
	return s.current.Settle(false)
}

func (f *file) Do(op ttf.Op, was buffer.Selection, join bool) error {
	err := f.Session.Do(op, was, join)
	f.edited = f.edited || err == nil
	if err == nil && !op.Empty() {
		f.timeline.Edited(join)
	}
	return err
}

func (f *file) Settle(save bool) error {
	settle := f.Sync
	if save {
		settle = f.Save
	}
	_, err := f.settle(settle)
	return err
}

// settle waits for a sync or a save, and returns what that took in.
func (f *file) settle(work func(context.Context) (client.Changes, error)) (changes client.Changes, err error) {
	err = f.script.wait(func(ctx context.Context) (err error) {
		changes, err = work(ctx)
		f.script.rescued = f.script.rescued || errors.Is(err, client.ErrRescued)
		f.toldEnded = err != nil && f.Status().Ended
		f.note(changes)
		f.script.pollOthers(f)
		return err
	})
	return changes, err
}

// pollOthers takes in the news of the link and of the kept files but one. They thus
// hear if the host cannot store their edits, and bring those to a host that has lost them.
func (s *Script) pollOthers(but *file) {
	s.sayAlerts(s.link.Poll().Notices)
	for _, f := range s.kept {
		if f != but {
			f.note(f.Poll())
		}
	}
}

func (f *file) note(changes client.Changes) {
	if changes.Reset {
		f.timeline.Reset()
	}
	f.script.sayAlerts(changes.Notices)
}

func (s *Script) sayAlerts(notices []client.Notice) {
	for _, n := range notices {
		if n.Alert {
			s.alert(n.Text)
		}
	}
}

// Print writes the current file as a save would.
func (s *Script) Print(w io.Writer) error {
	if s.current == nil {
		return errors.New("the host shares a folder; name the file to print with --open PATH")
	}
	if err := s.checkExists(); err != nil {
		return err
	}
	out := bufio.NewWriterSize(w, 1<<16)
	if err := cmp.Or(s.current.Copy().Print(out), out.Flush()); err != nil {
		return fmt.Errorf("cannot print the file: %w", err)
	}
	return nil
}

// checkExists tells an empty file of a folder from a path that is yet to be created.
func (s *Script) checkExists() error {
	path := s.current.Status().Path
	if path == "" || s.current.Text().Len() > 0 {
		return nil
	}
	paths, err := s.Files()
	if _, listed := slices.BinarySearch(paths, path); listed {
		return nil
	}
	return cmp.Or(err, fmt.Errorf("cannot print %s: the host has no such file; check the path", path))
}

// Pipe answers requests until the input ends, and then syncs.
func (s *Script) Pipe(in io.Reader, out io.Writer) error {
	unsent := func() bool { return s.current != nil && s.current.Status().Unsent > 0 }
	err := pipe.Serve(s, in, out)
	if err == nil && unsent() {
		err = s.Sync()
	}
	switch {
	case err != nil && unsent():
		return errors.New(err.Error() + "; the unsent edits are kept for --recover")
	case err == nil && s.rescued:
		return errors.New("some edits did not land; take them from the rescue file")
	}
	return err
}
