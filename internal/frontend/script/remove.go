package script

import (
	"slices"

	"tted/internal/service/fileops"
	"tted/internal/text/timeline"
	"tted/net/client"
)

// removal is a deletion, as a step of the script's undo.
type removal struct {
	step *timeline.Step
	kept fileops.Removed
	// wasCurrent reports that it took the current file away, so that an undo opens that again.
	wasCurrent bool
}

// Remove syncs, and has the host delete a file. If that is the current one, none is afterwards.
func (s *Script) Remove(path string) error {
	if err := s.Sync(); err != nil {
		return err
	}
	r := new(removal)
	if err := s.remove(r, path); err != nil {
		return err
	}
	from := &s.noFile
	if s.current != nil {
		from = &s.current.timeline
	}
	r.step = s.steps.Add(0, []string{r.kept.Path}, from, s.openFiles)
	s.removals = append(s.removals[max(len(s.removals)+1-timeline.MaxSteps, 0):], r)
	return nil
}

// remove deletes a file, and lets go of the script's copy.
func (s *Script) remove(r *removal, path string) error {
	err := callHost(s, fileops.Remove, fileops.Target{Path: path, OnlyFile: true}, func(kept fileops.Removed) { r.kept = kept })
	if err != nil {
		return err
	}
	s.kept = slices.DeleteFunc(s.kept, func(f *file) bool { return s.releaseIfAt(f, r.kept.Path) })
	r.wasCurrent = s.current != nil && s.releaseIfAt(s.current, r.kept.Path)
	if r.wasCurrent {
		s.current = nil
	}
	return nil
}

func (s *Script) releaseIfAt(f *file, path string) bool {
	if f.hostPath() != path {
		return false
	}
	s.link.Release(f.Session, client.Drop{})
	return true
}

// removalOf returns the deletion that a step stands for, or nil if it is an edit.
func (s *Script) removalOf(step *timeline.Step) *removal {
	i := slices.IndexFunc(s.removals, func(r *removal) bool { return r.step == step })
	if i < 0 {
		return nil
	}
	return s.removals[i]
}

// takeBackRemoval restores a deleted file or, for a redo, deletes it again.
func (s *Script) takeBackRemoval(r *removal, redo bool) (err error) {
	if redo {
		err = s.remove(r, r.kept.Path)
	} else {
		err = callHost(s, fileops.Restore, fileops.Choice{ID: r.kept.ID}, func(fileops.Removed) {})
	}
	s.steps.Answered(r.step, redo, err != nil, s.openFiles)
	switch {
	case err != nil || redo:
		return err
	case r.wasCurrent && s.current == nil:
		return s.Open(r.kept.Path)
	}
	return s.Sync()
}
