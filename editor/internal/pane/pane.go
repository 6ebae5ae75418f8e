// Package pane owns one view of a document: its selections, its scrolling, the
// mouse in it, and how its text is drawn. It knows no prompt and no other pane.
package pane

import (
	"slices"

	"tted/buffer"
	"tted/editor/internal/doc"
	"tted/editor/internal/text/edit"
	"tted/editor/internal/text/layout"
	"tted/ttf"
)

// Pane is one view of a document.
type Pane struct {
	doc    *doc.Doc
	view   *Viewport
	colors *doc.Colors
	mouse  mouse
	inset  Inset

	sels         *doc.Mark // The selections are kept in order.
	main         int       // This is the index of the selection that has the cursor.
	cursorPin    *doc.Mark // If it is set, the cursor shows here, and not at the main caret.
	goalColumns  []int     // Each caret aims for its column here during a run of moves up or down.
	moves        int
	jumps        int
	leader       ttf.Site
	caretFollows bool // The caret moves along with the leader's.
	published    published

	marking   bool // Motions extend the selection.
	overwrite bool
	group     Group // The last edit belonged to this group.
	own       int   // This was the document's OwnEdits after the last edit.
}

// Config is what all the panes of one editor share.
type Config struct {
	// Wrap turns soft wrap on in a new pane.
	Wrap bool
	// Plain reports that the theme has no colours.
	Plain   bool
	Gutters []Gutter
	// The highlights of later Highlighters lie on top, and the user's selections over all.
	Highlighters []Highlighter
}

// New returns a view of the start of a document. It must be closed.
func New(d *doc.Doc, config *Config) *Pane {
	p := &Pane{doc: d, view: newViewport(d, config), colors: d.Colors(), sels: d.Carets()}
	p.mouse.origin = d.Mark(buffer.Selection{})
	return p
}

// Clone returns another pane with the same caret and view. It must be closed.
func (p *Pane) Clone() *Pane {
	twin := New(p.doc, p.view.config)
	twin.view.wrap = p.view.wrap
	twin.sels.Set(p.Main())
	twin.view.top.Set(p.view.top.Get())
	return twin
}

// Close lets go of the pane's marks.
func (p *Pane) Close() {
	p.view.close()
	p.colors.Release()
	p.sels.Release()
	p.UnpinCursor()
	p.mouse.origin.Release()
	p.mouse.dragging, p.leader = false, 0
}

// Doc returns the document that p shows.
func (p *Pane) Doc() *doc.Doc { return p.doc }

// Text returns the document's text.
func (p *Pane) Text() *buffer.Buffer { return p.doc.Text() }

// View returns the part of the text that is on the screen.
func (p *Pane) View() *Viewport { return p.view }

// Selections returns every selection, in order. The caller must not change the list.
func (p *Pane) Selections() []buffer.Selection { return p.sels.All() }

// Main returns the selection that the cursor is on.
func (p *Pane) Main() buffer.Selection { return p.sels.All()[p.main] }

// Caret returns where the main caret is.
func (p *Pane) Caret() buffer.Offset { return p.Text().ToView(p.Main().Caret) }

// Selected returns the text that the main selection covers.
func (p *Pane) Selected() (from, to buffer.Offset) { return edit.Range(p.Text(), p.Main()) }

// Moves counts the times that the user has put the caret somewhere.
func (p *Pane) Moves() int { return p.moves }

// Jumps counts the calls of Show.
func (p *Pane) Jumps() int { return p.jumps }

// PlaceAll takes over a list of selections, at the user's wish, and brings the
// view to the main one.
func (p *Pane) PlaceAll(sels []buffer.Selection, main int) {
	sels, p.main = edit.Tidy(p.Text(), sels, main)
	p.sels.Set(sels...)
	p.goalColumns, p.group = nil, Alone
	p.UnpinCursor()
	p.Attach()
}

// Attach brings the view back to the caret.
func (p *Pane) Attach() {
	p.view.detached, p.leader = false, 0
	p.moves++
}

// Place leaves one selection.
func (p *Pane) Place(sel buffer.Selection) { p.PlaceAll([]buffer.Selection{sel}, 0) }

// Select is Place for view positions.
func (p *Pane) Select(anchor, caret buffer.Offset) { p.Place(edit.Select(p.Text(), anchor, caret)) }

// MoveTo leaves one caret, with nothing selected.
func (p *Pane) MoveTo(at buffer.Offset) {
	p.Select(at, at)
	p.marking = false
}

// Show is Place for somewhere that may be far off, such as a match.
func (p *Pane) Show(sel buffer.Selection) {
	p.Place(sel)
	p.marking = false
	p.jumps++
	p.view.CenterIfFar(p.Caret())
}

// GoTo takes a line and a column from 1, and clamps both.
func (p *Pane) GoTo(line, column int) {
	text := p.Text()
	line = min(max(line, 1), text.Lines()) - 1
	start, end := text.LineStart(line), text.LineEnd(line)
	at, _ := layout.Around(text, start+min(buffer.Offset(max(column, 1)-1), end-start))
	p.Show(edit.Select(text, at, at))
}

// Deselect leaves the carets where they are, with nothing selected.
func (p *Pane) Deselect() {
	sels := slices.Clone(p.sels.All())
	for i, sel := range sels {
		sels[i] = edit.CaretAt(sel.Caret)
	}
	p.sels.Set(sels...)
	p.marking = false
	p.UnpinCursor()
}

// Marking reports whether motions select.
func (p *Pane) Marking() bool { return p.marking }

// Overwriting reports whether typing replaces what is there.
func (p *Pane) Overwriting() bool { return p.overwrite }

// Follow keeps the view on someone's caret until the user moves.
func (p *Pane) Follow(site ttf.Site) {
	leader := p.doc.Person(site)
	if leader == nil {
		return
	}
	p.leader, p.view.detached = site, true
	p.caretFollows = p.caretFollows && p.moves == 0
	if !leader.Elsewhere {
		p.view.CenterIfFar(p.Text().ToView(leader.Selection.Caret))
	}
}

// FollowWithCaret is Follow into a file. If the user has no place of their own there, their
// caret goes along, so that they stay where they were led.
func (p *Pane) FollowWithCaret(site ttf.Site) {
	p.caretFollows = true
	p.Follow(site)
}

// Unfollow leaves the view where it is.
func (p *Pane) Unfollow() { p.leader = 0 }

// Leader returns who is being followed, or 0.
func (p *Pane) Leader() ttf.Site { return p.leader }

// Settle brings into view the caret that is being watched, ready for drawing.
func (p *Pane) Settle() {
	v := p.view
	switch leader := p.doc.Person(p.leader); {
	case leader == nil:
		p.leader = 0
		if margin := v.takeMargin(); !v.detached {
			v.reveal(p.Cursor(), margin)
		}
	case !leader.Elsewhere:
		at := p.Text().ToView(leader.Selection.Caret)
		if p.caretFollows {
			p.UnpinCursor()
			p.sels.Set(edit.CaretAt(p.Text().ToModel(p.Text().LineStart(p.Text().LineOf(at)))))
		}
		if lines := p.Text().LineOf(at) - p.Text().LineOf(v.top.Get()); lines < -v.rows || lines > 2*v.rows {
			v.centerOn(at)
		}
		v.reveal(at, min(2, v.rows/4))
	}
	v.listRows()
	p.colors.Cover(v.visible)
}
