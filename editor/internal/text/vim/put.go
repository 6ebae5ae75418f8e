package vim

import (
	"strings"

	"tted/buffer"
	"tted/ttf"
)

func isPut(name string) bool { return strings.EqualFold(strings.TrimPrefix(name, "g"), "p") }

// placement says how a register is put.
type placement struct {
	count      int
	after      bool // The text goes after the caret, or below it.
	caretAfter bool // The caret ends after the text, as with gp.
}

func placementOf(c command) placement {
	return placement{count: c.times(), after: strings.HasSuffix(c.name, "p"), caretAfter: c.name[0] == 'g'}
}

func (x *executor) put(c command) {
	r, ok := x.read(c.register)
	if !ok || !x.fits(c.times(), sizeOf(r)) {
		return
	}
	x.putRegister(r, placementOf(c))
}

// sizeOf returns about how many bytes putting a register adds.
func sizeOf(r Register) int { return len(r.Text) + r.Width*(strings.Count(r.Text, "\n")+1) }

func (x *executor) putRegister(r Register, p placement) {
	at := x.at
	if p.after {
		at = x.next(at)
	}
	switch {
	case r.Kind == Linewise && p.after:
		x.putLines(x.line()+1, r.Text, p)
	case r.Kind == Linewise:
		x.putLines(x.line(), r.Text, p)
	case r.Kind == Blockwise:
		x.putBlock(at, r, p)
	case r.Text != "":
		x.putChars(at, r.Text, p)
	}
}

// notePut remembers the text that has been put, which gv selects if it replaced a selection.
func (x *executor) notePut(from, to buffer.Offset) {
	x.putFirst, x.putLast = markAt(x.text(), from), markAt(x.text(), max(from, x.previous(to)))
}

func (x *executor) putChars(at buffer.Offset, text string, p placement) {
	text = strings.Repeat(text, p.count)
	defer x.as(charsEdit)()
	if !x.apply(insertAt(at, text)) {
		return
	}
	x.notePut(at, at+length(text))
	switch {
	case p.caretAfter:
		x.moveTo(at + length(text))
	case strings.Contains(text, "\n"):
		x.moveTo(at)
	default:
		x.moveTo(x.previous(at + length(text)))
	}
}

// putLines puts whole lines before a line, which may be the one after the last.
func (x *executor) putLines(line int, text string, p placement) {
	text = strings.Repeat(text, p.count)
	defer x.as(anyEdit)()
	c := insertAt(x.lineStart(line), text)
	if line > x.lastLine() && !x.terminated() {
		c.Text = "\n" + text[:strings.LastIndexByte(text, '\n')]
	}
	if !x.apply(c) {
		return
	}
	x.notePut(x.lineStart(line), x.lineEnd(line+strings.Count(text, "\n")-1))
	switch {
	case p.caretAfter:
		x.moveTo(x.lineStart(min(line+strings.Count(text, "\n"), x.lastLine())))
	default:
		x.moveTo(x.firstNonBlank(line))
	}
}

func (x *executor) putBlock(at buffer.Offset, r Register, p placement) {
	first, column := x.lineOf(at), x.column(at)
	rows := strings.Split(ttf.Plain(r.Text), "\n")
	var changes []buffer.Change
	var added strings.Builder
	for i, row := range rows {
		padded := row + spaces(r.Width-x.rowWidth(row))
		text := strings.Repeat(padded, p.count-1)
		if first+i > x.lastLine() {
			added.WriteString("\n" + spaces(column) + text + row)
			continue
		}
		g := x.gapAt(first+i, column)
		if x.atLineEnd(g.at) {
			padded = row
		}
		changes = append(changes, g.fill(text+padded))
	}
	changes = append(changes, insertAt(x.lineEnd(x.lastLine()), added.String()))
	if !x.apply(changes...) {
		return
	}
	x.notePut(at, x.atColumn(first+len(rows)-1, column+r.Width*p.count))
	switch {
	case p.caretAfter:
		x.moveTo(x.atColumn(first+len(rows)-1, column+r.Width*p.count))
	default:
		x.moveTo(at)
	}
}

// rowWidth returns the columns that a row of a block is taken to fill. As in Vim, each tab counts in full.
func (x *executor) rowWidth(row string) int {
	return x.width(strings.ReplaceAll(row, "\t", spaces(x.ed.Indentation().TabWidth)))
}

// deletionOf returns the command that clears a selection for a put. Only p keeps its text in the registers.
func deletionOf(put command) command {
	if placementOf(put).after {
		return command{name: "d"}
	}
	return command{name: "d", register: '_'}
}

// putOver puts a register in place of a selection.
func (x *executor) putOver(selected region, c command) {
	p := placementOf(c)
	keepIn := deletionOf(c).register
	r, ok := x.lookUp(c.register)
	if !ok {
		x.operate(deletionOf(c), selected, 0) // Vim too deletes before it finds the register empty.
		x.refuseEmpty(c.register)
		return
	}
	if !x.fits(c.times(), sizeOf(r)) {
		return
	}
	if selected.kind == Linewise {
		x.putOverLines(selected, r, p, keepIn)
		return
	}
	if selected.first < selected.last || !x.emptyLine(selected.first) {
		x.delete(selected, keepIn)
	}
	if x.emptied() {
		defer x.dropEmptyLastLine()
	}
	defer x.as(charsEdit)()
	start := x.at
	switch {
	case r.Kind == Linewise && selected.kind == Charwise:
		if x.apply(insertAt(start, "\n")) {
			x.putLines(selected.first+1, r.Text, p)
		}
	case r.Kind == Linewise && p.after:
		x.putLines(selected.last+1, r.Text, p)
	case r.Kind == Charwise && selected.kind == Blockwise && !strings.Contains(r.Text, "\n"):
		x.putOnRows(selected, r.Text, p)
	default:
		p.after = false
		x.putRegister(r, p)
	}
}

// dropEmptyLastLine removes the line that stood for an empty file while something was put into it.
func (x *executor) dropEmptyLastLine() {
	if last := x.lastLine(); last > 0 && x.emptyLine(last) {
		x.apply(buffer.Change{From: x.lineStart(last) - 1, To: x.lineStart(last)})
	}
}

func (x *executor) putOverLines(selected region, r Register, p placement, keepIn rune) {
	if r.Kind != Linewise {
		r.Text += "\n"
	}
	text := strings.Repeat(r.Text, p.count)
	lines := buffer.Change{From: x.lineStart(selected.first), To: x.lineEnd(selected.last)}
	lines.Text = text[:strings.LastIndexByte(text, '\n')]
	x.deletingLines(selected.first, selected.last)
	if x.emptied() {
		x.apply(lines)
	} else {
		x.cut(selected, keepIn, lines)
	}
	if x.failed {
		return
	}
	x.notePut(lines.From, lines.From+length(lines.Text))
	x.moveTo(x.firstNonBlank(selected.first))
	if p.caretAfter {
		x.moveTo(x.lineStart(min(selected.first+strings.Count(text, "\n"), x.lastLine())))
	}
}

// putOnRows puts part of a line on each row of a block that has just been deleted.
func (x *executor) putOnRows(block region, text string, p placement) {
	if !x.fits(p.count*(block.last-block.first+1), len(text)) {
		return
	}
	var changes []buffer.Change
	for line := block.first + 1; line <= block.last; line++ {
		if g := x.gapAt(line, block.left); !g.short {
			changes = append(changes, insertAt(g.at, strings.Repeat(text, p.count)))
		}
	}
	if x.apply(changes...) {
		x.putChars(x.at, text, p)
	}
}
