package pane

import (
	"sync"

	"tted/buffer"
	"tted/editor/internal/text/edit"
)

// Group says which edits in a row are undone together.
type Group uint8

// The groups.
const (
	Alone  Group = iota
	InWord       // InWord is typing a word.
	InGap        // InGap is typing the spaces after a word.
	Erasing
	Deleting
)

// Input returns what an edit at the pane's selections starts from.
func (p *Pane) Input() edit.Input {
	sels, main := edit.Tidy(p.Text(), p.sels.All(), p.main) // Other people's edits may have joined some selections.
	p.sels.Set(sels...)
	p.main = main
	return edit.Input{
		Text: p.Text(), Site: p.doc.Session().Site(), Selections: sels,
		Typing: p.Continues(InWord) || p.Continues(InGap),
		Style:  style{p, sync.OnceValue(p.doc.Indentation)},
	}
}

// Continues reports whether the last thing done was an edit of a group.
func (p *Pane) Continues(g Group) bool {
	return g != Alone && p.group == g && p.own == p.doc.OwnEdits()
}

// Apply makes an edit that started from Input, and takes its selections.
func (p *Pane) Apply(r edit.Result, g Group) error {
	if r.Op.Empty() {
		if group := p.group; r.Selections != nil { // The key only moved the carets, as over a closing bracket.
			p.PlaceAll(r.Selections, p.main)
			p.group = group
		}
		return nil
	}
	join := p.Continues(g) || g == InGap && p.Continues(InWord)
	if err := p.doc.Apply(r.Op, p.Main(), join); err != nil {
		return err
	}
	p.PlaceAll(r.Selections, p.main)
	p.group, p.own = g, p.doc.OwnEdits()
	p.marking = p.marking && p.Main().Anchor != p.Main().Caret
	return nil
}

// Quoted reports whether a character is known to be in a string or a comment.
func (p *Pane) Quoted(at buffer.Offset) bool { return p.colors.Quoted(at) }

type style struct {
	pane        *Pane
	indentation func() edit.Indentation
}

func (s style) Indentation() edit.Indentation { return s.indentation() }
func (s style) BlockOpener(line string) int   { return s.pane.doc.Language().BlockOpener(line) }
func (s style) Openers() string               { return s.pane.doc.Language().Openers() }
func (s style) Quoted(at buffer.Offset) bool  { return s.pane.colors.Quoted(at) }

func (s style) Column(at buffer.Offset) int {
	l := s.pane.view.lay()
	return l.Column(l.RowAt(at), at)
}
