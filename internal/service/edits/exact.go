package edits

import (
	"slices"

	"tted/buffer"
	"tted/ttf"
)

// An undo brings back the very characters that its edit removed, and not just the same text.
// Otherwise everyone's earlier steps of undo, which name characters, would miss them.

// invert returns what takes back an operation which inserts, restores, or deletes visible
// characters. Both results apply after op. The operation never inserts.
func invert(before, after *buffer.Buffer, op ttf.Op) (ttf.Op, []buffer.Change) {
	var back ttf.Builder
	var changes []buffer.Change
	var grew ttf.Pos
	for r := range op.Runs() {
		at := r.At + grew
		if r.New {
			grew += ttf.Pos(r.Len)
		}
		c := buffer.Change{From: after.ToView(at), To: after.ToView(at + ttf.Pos(r.Len)), Text: visible(before, r)}
		changes = append(changes, c)
		if r.Depth > 0 {
			back.Add(ttf.Run{At: at, Len: r.Len, Depth: -1, Text: c.Text})
			continue
		}
		// A restored character stays hidden if someone else has deleted it too.
		for shown := range after.Plan(op.Site(), c).Runs() {
			back.Add(shown)
		}
	}
	return back.Op(op.Site()), joined(after, changes)
}

// visible returns what a text shows of the existing characters that a run covers.
func visible(text *buffer.Buffer, r ttf.Run) string {
	return text.Slice(text.ToView(r.At), text.ToView(r.End()))
}

// exactOp carries an undo or a redo over the inserts since it was planned, and counts the changes
// that it keeps. What people have typed in or beside a word does not stand in its way. It fails
// if the live text has been rid of its tombstones meanwhile.
func exactOp(p plan, inserts ttf.Op, live *buffer.Buffer) (op ttf.Op, kept int, ok bool) {
	// The inserts are hidden, so then has the text of Base at the model positions of live.
	then := p.Base.Snapshot()
	if then.Apply(inserts) != nil || then.ModelLen() != live.ModelLen() {
		return ttf.Op{}, 0, false
	}
	moved, _ := ttf.Transform(p.exact, inserts)
	rest := slices.Collect(moved.Runs())
	var out ttf.Builder
	for _, c := range p.Changes {
		var runs []ttf.Run
		for ; len(rest) > 0 && then.ToView(rest[0].At) <= c.To; rest = rest[1:] {
			if then.ToView(rest[0].At) >= c.From {
				runs = append(runs, rest[0])
			}
		}
		if len(runs) == 0 || isLost(then, live, c, runs) {
			continue
		}
		if isDisplaced(then, live, c, runs) {
			out.Add(ttf.Run{At: runs[0].At, Len: ttf.Count(c.Text), Text: c.Text, New: true})
			runs = slices.DeleteFunc(runs, restores)
		}
		for _, r := range runs {
			out.Add(r)
		}
		kept++
	}
	op = out.Op(p.exact.Site())
	return op, kept, live.Check(op) == nil
}

func restores(r ttf.Run) bool { return r.Depth < 0 }

// isLost reports whether someone has deleted or overwritten any of the text that a change
// replaces or, if it replaces none, the characters on both sides of it.
func isLost(then, live *buffer.Buffer, c buffer.Change, runs []ttf.Run) bool {
	if c.From < c.To {
		return slices.ContainsFunc(runs, func(r ttf.Run) bool { return !restores(r) && visible(then, r) != visible(live, r) })
	}
	gone := func(at buffer.Offset) bool { return visible(live, ttf.Run{At: then.ToModel(at+1) - 1, Len: 1}) == "" }
	return c.From > 0 && c.To < then.Len() && gone(c.From-1) && gone(c.To)
}

// isDisplaced reports whether someone has typed between the text that a change removes and
// the tombstones that it restores. Those would then come back on the wrong side of the typing.
func isDisplaced(then, live *buffer.Buffer, c buffer.Change, runs []ttf.Run) bool {
	first := slices.IndexFunc(runs, restores)
	return c.From < c.To && first > 0 && live.ToView(runs[first].At) > live.ToView(then.ToModel(c.To))
}
