// Package timeline owns the order of a user's undo, in which edits that the host has made for
// them, perhaps in several files, lie among their own. It is pure.
package timeline

import (
	"iter"
	"slices"
)

// MaxSteps is how many of one user's Steps can be undone.
const MaxSteps = 100

// Step is an edit that the host has made for the user, as a step of their undo.
type Step struct {
	ID uint64
	// Private reports that the host of the owner's private files made it.
	Private bool

	paths  map[string]bool // These are the host's paths of the files that it touched.
	undone bool
}

// Timeline orders the user's Steps among their own edits to one open file, whose
// history knows only the latter. The zero value is ready.
type Timeline struct {
	// Both are empty until the first Step. Own edits from before that lie under undo.
	undo, redo []entry
	used       bool
}

// entry is a Step or, if that is nil, so many steps of the file's own history.
type entry struct {
	step *Step
	own  int
}

func (t *Timeline) stacks(redo bool) (from, to *[]entry) {
	if redo {
		return &t.redo, &t.undo
	}
	return &t.undo, &t.redo
}

func top(stack []entry) *entry {
	if len(stack) == 0 {
		return new(entry)
	}
	return &stack[len(stack)-1]
}

func pushOwn(stack *[]entry) {
	if top(*stack).own == 0 {
		*stack = append(*stack, entry{})
	}
	top(*stack).own++
}

// Next returns the Step that an undo, or a redo, is to take back. If there is none, own reports
// whether the file's own history should be asked. It should not redo what a Step has outdated.
func (t *Timeline) Next(redo bool) (step *Step, own bool) {
	from, _ := t.stacks(redo)
	next := top(*from)
	return next.step, next.step == nil && (next.own > 0 || !redo || !t.used)
}

// MayJoin reports whether an own edit may be undone together with the one before.
func (t *Timeline) MayJoin() bool { return top(t.undo).step == nil }

// Edited notes an own edit.
func (t *Timeline) Edited(joined bool) {
	if t.used && !joined {
		pushOwn(&t.undo)
	}
	t.redo = nil
}

// Moved notes that the file's own history has undone, or redone, a step. If it had none, as
// it has forgotten them, found is false.
func (t *Timeline) Moved(redo, found bool) {
	if !t.used {
		return
	}
	from, to := t.stacks(redo)
	// A Step may have come while a long undo ran.
	for i, e := range slices.Backward(*from) {
		if e.step != nil {
			continue
		}
		(*from)[i].own--
		if e.own == 1 || !found {
			*from = slices.Delete(*from, i, i+1)
		}
		break
	}
	if found {
		pushOwn(to)
	}
}

// Reset notes that the file's own history has started afresh.
func (t *Timeline) Reset() {
	isOwn := func(e entry) bool { return e.step == nil }
	t.undo, t.redo = slices.DeleteFunc(t.undo, isOwn), slices.DeleteFunc(t.redo, isOwn)
}

// remove takes a step out, and reports whether it was there.
func (t *Timeline) remove(step *Step) bool {
	had := len(t.undo) + len(t.redo)
	is := func(e entry) bool { return e.step == step }
	t.undo, t.redo = slices.DeleteFunc(t.undo, is), slices.DeleteFunc(t.redo, is)
	return len(t.undo)+len(t.redo) < had
}

// push makes a step the next to be undone or, if it has been, redone.
func (t *Timeline) push(step *Step) {
	_, to := t.stacks(!step.undone)
	*to, t.used = append(*to, entry{step: step}), true
}

// OpenFiles yields the host's path and the Timeline of each file that the user has open.
type OpenFiles = iter.Seq2[string, *Timeline]

// Steps is one user's latest Steps, in all files. The zero value is ready.
type Steps struct {
	recent []*Step // They are in the order in which they were last made, undone or redone.
}

// Add makes an edit the latest step of the file that it was asked from, and of each that it touched.
func (s *Steps) Add(id uint64, paths []string, askedFrom *Timeline, open OpenFiles) *Step {
	step := &Step{ID: id, paths: map[string]bool{}}
	for _, path := range paths {
		step.paths[path] = true
	}
	// As after any edit, a file that opens later has nothing to redo.
	s.recent = slices.DeleteFunc(s.recent, func(old *Step) bool { return old.undone })
	s.recent = append(s.recent[max(len(s.recent)+1-MaxSteps, 0):], step)
	for path, t := range open {
		if t == askedFrom {
			step.paths[path] = true
		}
		if t == askedFrom || step.paths[path] {
			t.redo = nil
			t.push(step)
		}
	}
	return step
}

// Opened gives a file that has just opened the steps that touched it.
func (s *Steps) Opened(path string, t *Timeline) {
	for _, step := range s.recent {
		if step.paths[path] {
			t.remove(step)
			t.push(step)
		}
	}
}

// Answered notes the host's answer to an undo or a redo. A step that it has refused is
// dropped, so that it does not stand in the way of earlier ones.
func (s *Steps) Answered(step *Step, redo, refused bool, open OpenFiles) {
	step.undone = !redo
	s.recent = slices.DeleteFunc(s.recent, func(other *Step) bool { return other == step })
	if !refused {
		s.recent = append(s.recent, step)
	}
	for path, t := range open {
		had := t.remove(step)
		if !refused && (had || step.paths[path]) {
			t.push(step)
		}
	}
}
