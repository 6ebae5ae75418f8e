package script

import (
	"cmp"
	"errors"

	"tted/internal/service/edits"
	"tted/internal/text/timeline"
)

// record makes an edit that the host has made for the script one step of its undo, in the current
// file and in each that it touched. It returns once the open files have the edit. A nil
// receipt does nothing.
func (s *Script) record(receipt *edits.Receipt) error {
	if receipt == nil {
		return nil
	}
	from := &s.noFile
	if s.current != nil {
		from = &s.current.timeline
	}
	s.steps.Add(receipt.ID, receipt.Paths(), from, s.openFiles)
	return s.takeIn(*receipt)
}

func (s *Script) openFiles(yield func(string, *timeline.Timeline) bool) {
	if s.current == nil {
		yield("", &s.noFile)
		return
	}
	for _, f := range append([]*file{s.current}, s.kept...) {
		if !yield(f.hostPath(), &f.timeline) {
			return
		}
	}
}

// hostPath returns the path that the host's services know the file by.
func (f *file) hostPath() string {
	status := f.Status()
	return cmp.Or(status.Path, status.File)
}

// takeIn syncs the open files that an edit has touched.
func (s *Script) takeIn(r edits.Receipt) error {
	if warning := r.Warning(); warning != "" {
		s.alert(warning)
	}
	touched := map[string]bool{}
	for _, t := range r.Touched {
		touched[t.Path] = true
	}
	for _, f := range s.kept {
		if !touched[f.hostPath()] {
			continue
		}
		if err := f.Settle(false); err != nil {
			return err
		}
	}
	return s.Sync()
}

// TakeBack undoes, or redoes, the latest step in the file. It reports false if there is none.
func (f *file) TakeBack(redo bool, waiting func()) (found bool, err error) {
	step, own := f.timeline.Next(redo)
	if step != nil {
		waiting()
		return true, f.script.askHost(step, redo)
	}
	if !own {
		return false, nil
	}
	move := f.Undo
	if redo {
		move = f.Redo
	}
	op, _, err := move()
	if err == nil {
		f.timeline.Moved(redo, !op.Empty())
	}
	return !op.Empty(), err
}

// TakeBack undoes, or redoes, the latest edit that was asked for with no file open.
func (s *Script) TakeBack(redo bool, waiting func()) (found bool, err error) {
	step, _ := s.noFile.Next(redo)
	if step == nil {
		return false, nil
	}
	waiting()
	return true, s.askHost(step, redo)
}

// askHost syncs, and has the host take back an edit that it made.
func (s *Script) askHost(step *timeline.Step, redo bool) error {
	if err := s.Sync(); err != nil {
		return err
	}
	if r := s.removalOf(step); r != nil {
		return s.takeBackRemoval(r, redo)
	}
	answer := edits.UndoAnswer{Refused: "the host gave no answer"}
	err := callHost(s, edits.Undo, edits.UndoRequest{ID: step.ID, Redo: redo}, func(a edits.UndoAnswer) { answer = a })
	if err != nil {
		return err
	}
	s.steps.Answered(step, redo, answer.Refused != "", s.openFiles)
	if answer.Refused != "" {
		return errors.New(answer.Refused)
	}
	return s.takeIn(answer.Receipt)
}
