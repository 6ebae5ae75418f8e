// Package carets owns the actions that give a pane more carets.
package carets

import (
	"slices"

	"tted/buffer"
	"tted/editor/internal/doc"
	"tted/editor/internal/feature"
	"tted/editor/internal/pane"
	"tted/editor/internal/text/edit"
	"tted/editor/internal/text/motion"
	"tted/editor/internal/text/search"
	"tted/editor/internal/ui"
	"tted/internal/session"
	"tted/keymap"
	"tted/ttf"
)

// maxSought is the longest selection, in characters, whose matches are looked for.
const maxSought = 1 << 13

// Adder adds carets.
type Adder struct {
	ui      *ui.UI
	seeking doc.Job
	word    string // This text was taken from under the caret, so only whole words match it.
}

// Register adds the actions that add and remove carets.
func Register(e *feature.Editor) {
	a := &Adder{ui: e.UI}
	e.Actions.Add(keymap.CaretAbove, func(p *pane.Pane) { a.checkLimit(p.AddAbove(1)) })
	e.Actions.Add(keymap.CaretBelow, func(p *pane.Pane) { a.checkLimit(p.AddAbove(-1)) })
	e.Actions.Add(keymap.CaretAtNext, func(p *pane.Pane) { a.atNext(p, func(sel buffer.Selection) { a.checkLimit(p.Add(sel)) }) })
	e.Actions.Add(keymap.CaretSkip, func(p *pane.Pane) { a.atNext(p, p.ReplaceMain) })
	e.Actions.Add(keymap.CaretsAtAll, a.atAll)
	e.Actions.Add(keymap.CaretsOnEach, a.onLines)
	e.Actions.Add(keymap.CaretDrop, (*pane.Pane).DropMain)
	e.Hooks.Activity.Add(func() session.Activity {
		if !a.seeking.Running() {
			return session.Activity{}
		}
		return session.Activity{Doing: "finding the matches", Percent: int(a.seeking.Percent())}
	})
}

func (a *Adder) checkLimit(limit bool) {
	if !limit {
		a.ui.Complain("that is over the limit of %d carets; select less, or use %s", session.MaxCarets, a.ui.Hint(keymap.Replace))
	}
}

// takeWord selects the word at a bare caret, and reports whether the caret was bare.
func (a *Adder) takeWord(p *pane.Pane) bool {
	if from, to := p.Selected(); from < to {
		return false
	}
	from, to := motion.WordNear(p.Text(), p.Caret())
	a.word = p.Text().Slice(from, to)
	p.ReplaceMain(edit.Select(p.Text(), from, to))
	if from == to {
		a.ui.Decline("select something, or put the caret on a word")
	}
	return true
}

// matches gives found at most so many places that have the main selection's text,
// from its end on and round the end, leaving out those that are selected already.
func (a *Adder) matches(p *pane.Pane, most int, found func([]buffer.Selection)) {
	from, to := p.Selected()
	if from == to {
		return
	}
	if to-from > maxSought {
		a.ui.Complain("that is too long to look for; select at most %d characters", maxSought)
		return
	}
	sought, moves := p.Text().Slice(from, to), p.Moves()
	whole, taken := sought == a.word, map[buffer.Offset]bool{}
	for _, sel := range p.Selections() {
		start, _ := edit.Range(p.Text(), sel)
		taken[start] = true
	}
	a.seeking.Await(p.Doc(), p.Text().Len(), func(r doc.JobInput) doc.Finish {
		scan := search.Scan{Pattern: search.Exact(ttf.Plain(sought)), Doc: r.Text, Progress: r.Reached}
		var sels []buffer.Selection
		for _, part := range [][2]buffer.Offset{{to, r.Text.Len()}, {0, from}} {
			for m := range scan.From(r.Ctx, part[0], part[1]) {
				if len(sels) == most {
					break
				}
				if m.From >= part[0] && !taken[m.From] && (!whole || motion.IsWord(r.Text, m.From, m.To)) {
					sels = append(sels, edit.Select(r.Text, m.From, m.To))
				}
			}
		}
		return func(old *doc.Snapshot) {
			for i, sel := range sels {
				sels[i] = old.Carry(sel)
			}
			if len(sels) == 0 {
				a.ui.Decline("there is no other match")
			} else if p.Moves() == moves {
				found(sels)
			}
		}
	})
}

func (a *Adder) atNext(p *pane.Pane, take func(buffer.Selection)) {
	bare := a.takeWord(p)
	if !bare {
		a.matches(p, 1, func(sels []buffer.Selection) { take(sels[0]) })
	}
}

func (a *Adder) atAll(p *pane.Pane) {
	a.takeWord(p)
	a.matches(p, session.MaxCarets, func(sels []buffer.Selection) {
		main := slices.Index(p.Selections(), p.Main())
		a.place(p, slices.Concat(p.Selections(), sels), main)
	})
}

func (a *Adder) place(p *pane.Pane, sels []buffer.Selection, main int) {
	if len(sels) > session.MaxCarets {
		a.checkLimit(false)
		return
	}
	p.PlaceAll(sels, main)
}

// onLines puts a caret at the end of each selected line.
func (a *Adder) onLines(p *pane.Pane) {
	in := p.Input()
	if !in.Selecting() {
		a.ui.Decline("select some lines first")
		return
	}
	var sels []buffer.Selection
	for _, b := range in.Blocks() {
		for line := b.First; line <= b.Last && len(sels) <= session.MaxCarets; line++ {
			sels = append(sels, edit.CaretAt(in.Text.ToModel(in.Text.LineEnd(line))))
		}
	}
	a.place(p, sels, len(sels)-1)
	if len(sels) <= session.MaxCarets {
		p.Deselect()
	}
}
