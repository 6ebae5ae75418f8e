package authors

import (
	"strings"

	"tted/buffer"
	"tted/ttf"
)

// Plan is an edit that puts back lines of the base. Making a plan changes nothing.
type Plan struct {
	Changes []buffer.Change // These are in order and apart, and are for the Tracker's text as it is.
	Lines   int             // This counts the lines reverted. A line and its replacement count as one.
	Kept    []Line          // These are the lines that TakeBack leaves, one for a line and its replacement.
}

// Revert plans to revert the lines that pick accepts. A line and its replacement are reverted
// only if it accepts both. Line.At serves to pick by place.
func (t *Tracker) Revert(pick func(Line) bool) Plan {
	return t.plan(func(r row) bool { return r.picked(pick) })
}

// TakeBack plans to revert the lines that one author changed alone. Those that someone else
// also changed stay. So do those that allowed refuses, if it is not nil.
func (t *Tracker) TakeBack(id ID, allowed func(Line) bool) Plan {
	var kept []Line
	plan := t.plan(func(r row) bool {
		if r.credit.only(id) && (allowed == nil || r.picked(allowed)) {
			return true
		}
		if l := r.line(!r.added); l.Has(id) {
			kept = append(kept, l)
		}
		return false
	})
	plan.Kept = kept
	return plan
}

func (r row) picked(pick func(Line) bool) bool {
	return (!r.removed || pick(r.line(true))) && (!r.added || pick(r.line(false)))
}

func (t *Tracker) plan(goes func(row) bool) (plan Plan) {
	t.settle()
	var run []row // These go, and no line that stays lies between them.
	for _, r := range t.rows {
		if !goes(r) {
			continue
		}
		if len(run) > 0 && !r.follows(run[len(run)-1]) {
			t.revertRun(&plan, run)
			run = run[:0]
		}
		run = append(run, r)
	}
	if len(run) > 0 {
		t.revertRun(&plan, run)
	}
	return plan
}

// revertRun adds the change that reverts some adjacent rows. It never joins two lines,
// though the last line of the base or of the text may have no break.
func (t *Tracker) revertRun(plan *Plan, run []row) {
	var old strings.Builder
	for _, r := range run {
		if r.removed {
			old.WriteString(textOf(t.base, r.old, r.old+1))
		}
	}
	c := buffer.Change{From: t.text.LineStart(run[0].now), To: t.text.LineStart(run[len(run)-1].nowEnd()), Text: old.String()}
	if c.From == t.text.Len() && lineCount(t.text) == t.text.Lines() {
		c.Text = "\n" + c.Text
	}
	if c.Text != "" && !endsInBreak(c.Text) && c.To < t.text.Len() {
		c.Text += "\n"
		if c.Text == t.text.Slice(c.From, c.To) {
			return // The break was all that had changed, and the lines below need it.
		}
	}
	plan.Changes = append(plan.Changes, c)
	plan.Lines += len(run)
}

func endsInBreak(text string) bool {
	i := strings.LastIndexByte(text, '\n')
	return i >= 0 && ttf.Count(text[i:]) == 1
}
