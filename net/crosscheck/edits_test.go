package crosscheck

import (
	"tted/buffer"
	"tted/ttf"
)

// kind is a kind of random edit.
type kind int

const (
	inserts kind = iota
	deletes
	restores
	updates
	replaces // many inserts and deletes in one operation
	undoes   // these two need a buffer.History
	redoes
)

var everyKind = []kind{inserts, deletes, restores, updates, replaces}

// letters are one to four bytes long, and few enough to be typed twice over.
var letters = []rune("ABCDEFGHIJK\nÉЖ世🙂")

// improvise makes one random edit. Documents are short, so ties are the rule.
func (r *replica) improvise(kinds []kind) {
	size := int(r.buf.Len())
	at := buffer.Offset(r.hand.IntN(size + 1))
	switch kinds[r.hand.IntN(len(kinds))] {
	case inserts:
		// Any model position: in the middle of tombstones too, where a caret can be.
		r.edit(ttf.Insert(r.id, ttf.Pos(r.hand.IntN(len(r.model)+1)), r.word(3)))
	case deletes:
		to := at + buffer.Offset(1+r.hand.IntN(1+size/2))
		r.edit(r.buf.Plan(r.id, buffer.Change{From: at - 1, To: to}))
	case restores:
		r.edit(r.restoration())
	case updates:
		r.edit(r.buf.PlanUpdate(r.id, at/2, r.word(2+size/2)))
	case replaces:
		var changes []buffer.Change
		for at /= 4; int(at) <= size; at += buffer.Offset(2 + r.hand.IntN(5)) {
			changes = append(changes, buffer.Change{From: at, To: at + buffer.Offset(r.hand.IntN(2)), Text: r.word(1)})
		}
		r.edit(r.buf.Plan(r.id, changes...))
	case undoes:
		r.travel(r.history.Undo)
	case redoes:
		r.travel(r.history.Redo)
	}
}

func (r *replica) word(longest int) string {
	word := make([]rune, 1+r.hand.IntN(longest))
	for i := range word {
		word[i] = letters[r.hand.IntN(len(letters))]
	}
	return string(word)
}

// restoration takes back most of the site's own deletions, with the text that
// it saw at the time, which others may have updated since.
func (r *replica) restoration() ttf.Op {
	var out ttf.Builder
	for at, c := range r.model {
		if c.deleted > 0 && r.hand.IntN(4) > 0 {
			out.Add(ttf.Run{At: ttf.Pos(at), Len: 1, Text: string(c.was), Depth: -1})
		}
	}
	return out.Op(r.id)
}

// travel makes one undo or redo, and reports whether there was one to make.
func (r *replica) travel(step func() (ttf.Op, buffer.Selection)) bool {
	op, _ := step()
	r.record(op, nil)
	r.publish(op)
	return !op.Empty()
}
