package document

import (
	"slices"

	"tted/buffer"
	"tted/internal/text/merge"
	"tted/ttf"
)

// Bounds on a history. Past them its oldest steps are forgotten.
const (
	maxSteps     = 16
	maxStepBytes = 16 << 20
)

// mergeHistory is the changes on disk since the last save, so that they can be taken
// back when the file returns to what it was, as after git stash and pop. The very
// characters then come back, and with them everyone's carets and undo.
type mergeHistory []step

type step struct {
	onDisk        *buffer.Buffer // This is the file's text before the change.
	before, after *buffer.Buffer // These are the live text before and after it.
	back          ttf.Op         // It undoes the change, and never inserts.
	later         ttf.Chain      // These are the inserts since, up to and including those of the next step.
	clean         bool           // No clash was open before the change.
}

// note records where an entry inserted.
func (t mergeHistory) note(op ttf.Op) {
	if len(t) == 0 {
		return
	}
	var room ttf.Builder
	for r := range op.Runs() {
		if r.New {
			room.Add(ttf.Run{At: r.At, Len: r.Len, Depth: 1, New: true})
		}
	}
	last := &t[len(t)-1]
	last.later = last.later.Append(room.Op(OwnerSite))
}

// add returns t with one more change, whose operation has been noted.
func (t mergeHistory) add(s step, op ttf.Op) mergeHistory {
	history := buffer.NewHistory(s.before.Snapshot())
	if op.Size() > maxStepBytes || history.Do(op, buffer.Selection{}, false) != nil {
		return nil
	}
	s.back, _ = history.Undo()
	if s.back.Size() > maxStepBytes {
		return nil
	}
	return append(slices.Delete(t, 0, max(len(t)+1-maxSteps, 0)), s)
}

// clone returns a copy that later notes leave alone.
func (t mergeHistory) clone() mergeHistory {
	t = slices.Clone(t)
	for i := range t {
		t[i].later = slices.Clone(t[i].later)
	}
	return t
}

// retreat returns the operation that takes live back to where the file last had
// the given text, keeping what was typed since, and how many steps remain. It
// fails if there is no such step, or if someone typed on a line that would go.
func (t mergeHistory) retreat(live, file *buffer.Buffer) (op ttf.Op, remain int, ok bool) {
	remain = slices.IndexFunc(t, func(s step) bool { return s.clean && s.onDisk.SameText(file) })
	if remain < 0 {
		return ttf.Op{}, 0, false
	}
	want, trial := live, live.Snapshot()
	var later ttf.Op
	for _, s := range slices.Backward(t[remain:]) {
		var clashes []merge.Clash
		want, clashes = merge.ThreeWay(s.after, want, s.before)
		later = ttf.Compose(s.later.Op(), later)
		back, _ := ttf.Transform(s.back, later)
		if len(clashes) > 0 || trial.Apply(back) != nil {
			return ttf.Op{}, 0, false
		}
		op = ttf.Compose(op, back)
	}
	return ttf.Compose(op, trial.Plan(diskSite, merge.Changes(trial, want)...)), remain, true
}

// cut returns the first steps of t.
func (t mergeHistory) cut(remain int) mergeHistory {
	for _, s := range t[remain:] {
		if remain > 0 {
			t[remain-1].later = t[remain-1].later.Append(s.later.Op())
		}
	}
	return slices.Delete(t, remain, len(t))
}
