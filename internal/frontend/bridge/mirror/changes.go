package mirror

import (
	"strings"

	"tted/buffer"
	"tted/internal/text/merge"
	"tted/ttf"
)

// ChangesOf returns what an operation would do to what shows of a text: in order, and
// with none that touch.
func ChangesOf(text *buffer.Buffer, op ttf.Op) []buffer.Change {
	if op.Empty() {
		return nil
	}
	after := text.Snapshot()
	apply(after, op)
	var changes []buffer.Change
	var grew ttf.Pos
	for r := range op.Runs() {
		c := buffer.Change{From: text.ToView(r.At), To: text.ToView(r.End()), Text: r.Text}
		if r.New {
			grew += ttf.Pos(r.Len)
		} else { // Someone else's deletion may keep a part of it hidden.
			c.Text = after.Slice(after.ToView(r.At+grew), after.ToView(r.End()+grew))
		}
		if c.From < c.To || c.Text != "" {
			changes = append(changes, c)
		}
	}
	return joined(changes)
}

// joined combines changes that touch, because editors differ on which of them goes first.
func joined(changes []buffer.Change) (apart []buffer.Change) {
	for len(changes) > 0 {
		n := 1
		for n < len(changes) && changes[n].From == changes[n-1].To {
			n++
		}
		c := changes[0]
		if n > 1 {
			var text strings.Builder
			for _, part := range changes[:n] {
				text.WriteString(part.Text)
			}
			c.To, c.Text = changes[n-1].To, text.String()
		}
		apart, changes = append(apart, c), changes[n:]
	}
	return apart
}

// inverse returns the changes that would bring a text back from these.
func inverse(text *buffer.Buffer, changes []buffer.Change) []buffer.Change {
	back := make([]buffer.Change, len(changes))
	var grew buffer.Offset
	for i, c := range changes {
		added := buffer.Offset(ttf.Count(c.Text))
		back[i] = buffer.Change{From: c.From + grew, To: c.From + grew + added, Text: text.Slice(c.From, c.To)}
		grew += added - (c.To - c.From)
	}
	return back
}

// Difference returns small changes that turn one text into another.
func Difference(from, to *buffer.Buffer) []buffer.Change {
	if from.SameText(to) {
		return nil
	}
	return merge.Changes(from, to)
}

// narrowed cuts a replacement of several lines down to what differs, as a formatter or an
// undo may replace the whole text. What it did not change keeps its carets, its raw
// bytes and its line ends, and does not come back if someone is deleting it.
func narrowed(text *buffer.Buffer, c buffer.Change) []buffer.Change {
	if !strings.Contains(c.Text, "\n") || text.LineOf(c.From) == text.LineOf(c.To) {
		return []buffer.Change{c}
	}
	parts := Difference(buffer.New(shown(text.Slice(c.From, c.To))), buffer.New(c.Text))
	for i := range parts {
		parts[i].From += c.From
		parts[i].To += c.From
	}
	return parts
}
