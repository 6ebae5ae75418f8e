package doc

import (
	"strings"

	"tted/buffer"
	"tted/editor/internal/text/edit"
	"tted/internal/text/marks"
	"tted/ttf"
)

// Mark is one or more selections that their Doc carries over every edit, until
// Release. If the text is replaced, they keep their lines and columns.
type Mark struct {
	doc  *Doc
	sels []buffer.Selection
	// carets reports that the user types at these selections, so each stays with its line.
	carets bool
}

// Mark returns a new mark.
func (d *Doc) Mark(sel buffer.Selection) *Mark {
	m := &Mark{doc: d, sels: []buffer.Selection{sel}}
	d.observe(m)
	return m
}

// Carets returns a new mark for a pane's own selections, at the start of the text.
func (d *Doc) Carets() *Mark {
	m := d.Mark(buffer.Selection{})
	m.carets = true
	return m
}

// Get returns the first selection.
func (m *Mark) Get() buffer.Selection { return m.sels[0] }

// Range returns the text that the first selection covers.
func (m *Mark) Range() (from, to buffer.Offset) { return edit.Range(m.doc.text, m.sels[0]) }

// All returns the selections. The next edit changes them in place.
func (m *Mark) All() []buffer.Selection { return m.sels }

// Set takes over a list of at least one selection.
func (m *Mark) Set(sels ...buffer.Selection) { m.sels = sels }

// Release ends the mark.
func (m *Mark) Release() { m.doc.unobserve(m) }

func (m *Mark) shift(op ttf.Op) {
	marks.Shift(m.sels, op)
	if m.carets && m.sels[len(m.sels)-1].Caret >= op.Run(0).At { // The selections are in order.
		m.passNewLines(op)
	}
}

// passNewLines follows a shift. A caret in the first column has stayed before any whole lines that
// were inserted there, and now goes on to its own line. At the very start of the text it stays.
func (m *Mark) passNewLines(op ttf.Op) {
	var ends map[ttf.Pos]ttf.Pos // This maps the start of each insert that ends with a break to its end.
	var grew ttf.Pos
	for r := range op.Runs() {
		if !r.New {
			continue
		}
		start := r.At + grew
		grew += ttf.Pos(r.Len)
		if strings.HasSuffix(ttf.Plain(r.Text[max(len(r.Text)-2, 0):]), "\n") {
			if ends == nil {
				ends = map[ttf.Pos]ttf.Pos{}
			}
			ends[start] = r.At + grew
		}
	}
	if ends == nil {
		return
	}
	text := m.doc.text
	for i, sel := range m.sels {
		end, found := ends[sel.Caret]
		if !found || sel.Anchor != sel.Caret {
			continue
		}
		if at := text.ToView(sel.Caret); at > 0 && at == text.LineStart(text.LineOf(at)) {
			m.sels[i] = edit.CaretAt(end)
		}
	}
}

func (m *Mark) reset(old *buffer.Buffer) {
	for i, sel := range m.sels {
		at := m.doc.sameLineAndColumn(old, sel.Caret)
		m.sels[i] = edit.Select(m.doc.text, at, at)
	}
}

func (d *Doc) sameLineAndColumn(old *buffer.Buffer, p ttf.Pos) buffer.Offset {
	at := old.ToView(p)
	line := old.LineOf(at)
	return min(d.text.LineStart(line)+at-old.LineStart(line), d.text.LineEnd(line))
}

// Pin is a mark on one character, such as the first that a pane shows. At the
// very start of the text it stays there, to show what is added.
type Pin struct {
	doc *Doc
	at  ttf.Pos
}

// Pin returns a new pin at the start of the text.
func (d *Doc) Pin() *Pin {
	p := &Pin{doc: d}
	d.observe(p)
	return p
}

// Get returns where the pin is.
func (p *Pin) Get() buffer.Offset { return p.doc.text.ToView(p.at) }

// Set moves the pin to the character at a position.
func (p *Pin) Set(at buffer.Offset) {
	p.at = 0
	if at > 0 {
		p.at = max(p.doc.text.ToModel(at+1)-1, p.doc.text.ToModel(at))
	}
}

// Release ends the pin.
func (p *Pin) Release() { p.doc.unobserve(p) }

func (p *Pin) shift(op ttf.Op) {
	if p.at > 0 {
		p.at = op.Follow(p.at)
	}
}

func (p *Pin) reset(old *buffer.Buffer) { p.Set(p.doc.sameLineAndColumn(old, p.at)) }

type watcher struct {
	doc     *Doc
	changed func(first, kept buffer.Offset)
}

// Watch tells a cache the first position that each edit touches, and how many
// characters it kept at the end, until stop.
func (d *Doc) Watch(changed func(first, kept buffer.Offset)) (stop func()) {
	w := &watcher{d, changed}
	d.observe(w)
	return func() { d.unobserve(w) }
}

func (w *watcher) shift(op ttf.Op) {
	text, last := w.doc.text, op.Run(op.NumRuns()-1)
	w.changed(text.ToView(op.Run(0).At), text.Len()-text.ToView(op.Follow(last.End())))
}

func (w *watcher) reset(*buffer.Buffer) { w.changed(0, 0) }

type carrier struct {
	doc   *Doc
	carry func(move func(ttf.Pos) ttf.Pos)
}

// Carry serves carets that are kept outside a Mark. After each edit, until stop, it calls
// carry with the function that moves one.
func (d *Doc) Carry(carry func(move func(ttf.Pos) ttf.Pos)) (stop func()) {
	c := &carrier{d, carry}
	d.observe(c)
	return func() { d.unobserve(c) }
}

func (c *carrier) shift(op ttf.Op) { c.carry(op.Shift) }

func (c *carrier) reset(old *buffer.Buffer) {
	c.carry(func(p ttf.Pos) ttf.Pos { return c.doc.text.ToModel(c.doc.sameLineAndColumn(old, p)) })
}
