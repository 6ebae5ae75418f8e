package vim

import (
	"slices"
	"strings"

	"tted/buffer"
	"tted/editor/internal/text/vim/locate"
)

// region is the text that an operator works on.
type region struct {
	kind        Kind
	first, last int           // These are its lines.
	start       buffer.Offset // This is where the caret goes, and where a Charwise region starts.
	end         buffer.Offset // A Charwise region stops before this.
	left, right int           // These are the first and the last column of a Blockwise region.

	toLineEnds bool // The block was made with $.
	visual     bool
	empty      bool // The motion went nowhere, so deleting leaves the registers alone.
	adjusted   bool // The motion ended at the start of a line, which was then left out.
	numbered   bool // Even a small deletion goes into register 1.
}

func (r region) lines() int { return r.last - r.first + 1 }

var (
	knownOperators  = strings.Fields("d c y > < gu gU g~ gc")
	numberedMotions = strings.Fields("% ` / ? n N * # g* g# { }")
)

func (x *executor) lineRegion(first, last int) region {
	return region{kind: Linewise, first: first, last: last, start: x.lineStart(first)}
}

func (x *executor) operateOnMotion(c command) {
	if !slices.Contains(knownOperators, c.name) {
		x.lack(notation([]Key(c.name)))
		return
	}
	column := 0
	if c.name == "d" || c.name == "<" || c.name == ">" {
		column = x.goalColumn()
	}
	r, ok := x.motionRegion(c)
	if !ok {
		x.fail()
		return
	}
	if c.motion == "$" && c.name != "d" {
		column = locate.EndColumn
	}
	if c.name == "d" && c.force == 0 && x.deletesWholeLines(r) {
		r.kind = Linewise
	}
	x.operate(c, r, column)
	if c.name != "y" && !x.failed {
		x.last = change{command: c}
	}
}

// deletesWholeLines reports whether a region of several lines has only blanks before and after it.
func (x *executor) deletesWholeLines(r region) bool {
	return r.kind == Charwise && r.last > r.first && x.inIndent(r.start) && x.atLineEnd(x.blanksEnd(r.end))
}

// motionRegion returns what a command's motion or object covers. If that fails, the caret may still move.
func (x *executor) motionRegion(c command) (r region, ok bool) {
	from := x.at
	var to locate.Target
	if isObject(c.motion) {
		object := x.object(c)
		from, to = object.Start, locate.Target{At: object.End, Kind: object.Kind, Failed: object.Failed}
	} else {
		to = x.target(c)
	}
	if to.Failed {
		x.at, x.goal = to.At, to.Goal
		return r, false
	}
	if to.Jump {
		x.noteJump()
	}
	switch {
	case c.force == ctrl&'v':
		return x.blockRegion(from, to.At, false), true
	case c.force == 'V':
		to.Kind = locate.Linewise
	case c.force == 'v' && to.Kind == locate.Exclusive:
		to.Kind = locate.Inclusive
	case c.force == 'v':
		to.Kind = locate.Exclusive
	}
	r = region{start: min(from, to.At), end: max(from, to.At), numbered: slices.Contains(numberedMotions, c.motion)}
	r.first, r.last = x.lineOf(r.start), x.lineOf(r.end)
	joinsLines := c.motion == "\b" && (c.name == "d" || c.name == "c") && !x.emptyLine(r.first)
	switch {
	case to.Kind == locate.Linewise:
		r.kind = Linewise
	case to.Kind == locate.Inclusive:
		r.end = x.next(r.end)
	case r.last > r.first && r.end == x.lineStart(r.last) && !joinsLines:
		// See ":help exclusive-linewise".
		r.adjusted = true
		r.last--
		r.end--
		if x.inIndent(r.start) {
			r.kind = Linewise
		}
	default:
		r.empty = r.start == r.end
	}
	return r, true
}

// operate runs an operator. After deleting or shifting whole lines, the caret returns to a column.
func (x *executor) operate(c command, r region, column int) {
	if !x.withinLimit(c, r) {
		return
	}
	x.moveTo(r.start)
	switch c.name {
	case "y":
		x.yank(r, c.register)
	case "d":
		onEmptyLine := r.kind != Linewise && r.first == r.last && x.emptyLine(r.first)
		if x.emptied() || onEmptyLine && !r.empty {
			return
		}
		if !onEmptyLine {
			x.delete(r, c.register)
		}
	case "c":
		x.change(r, c.register)
	case ">", "<":
		x.shift(r, c)
	case "gu", "gU", "g~":
		x.changeCase(x.caseRegion(r), caseChanges[c.name])
	case "gc":
		x.beginUndoStep(r.start)
		size := x.text().Len()
		x.do(Comment{r.first, r.last})
		if x.text().Len() != size {
			x.noteEdit()
		}
	}
	if c.name != "y" && c.name != "gc" {
		x.beginUndoStep(r.start)
	}
	shifted := (c.name == ">" || c.name == "<") && r.kind != Blockwise
	if shifted || c.name == "d" && r.kind == Linewise && !r.adjusted {
		x.moveTo(x.atColumn(x.line(), column))
	}
}

// contents returns a region's text as a register holds it.
func (x *executor) contents(r region) Register {
	switch r.kind {
	case Linewise:
		return Register{Kind: Linewise, Text: x.slice(x.lineStart(r.first), x.lineEnd(r.last)) + "\n"}
	case Blockwise:
		return x.blockContents(r)
	default:
		return Register{Text: x.slice(r.start, r.end)}
	}
}

func (x *executor) yank(r region, register rune) {
	if !x.writable(register) {
		return
	}
	if contents, ok := x.take(r, register, 1); ok {
		x.registers.yanked(register, contents)
		x.copyOut(register)
	}
}

// emptied reports whether the text has no line at all.
func (x *executor) emptied() bool { return !x.marks().hasLine && x.text().Len() == 0 }

// cut makes changes that remove a region, keeps its text in the registers, and reports whether it could.
func (x *executor) cut(r region, register rune, changes ...buffer.Change) bool {
	if r.empty || x.emptied() {
		return true
	}
	copies := 1
	if register != 0 {
		copies++ // The text also goes into register 1.
	}
	contents, ok := x.take(r, register, copies)
	if !ok || !x.writable(register) || !x.apply(changes...) {
		return false
	}
	x.registers.deleted(register, contents, r.kind != Linewise && r.first == r.last, r.numbered)
	x.copyOut(register)
	return true
}

func (x *executor) delete(r region, register rune) {
	switch r.kind {
	case Linewise:
		lines := buffer.Change{From: x.lineStart(r.first), To: x.lineStart(r.last + 1)}
		if r.last == x.lastLine() && !x.terminated() {
			lines.From = max(lines.From-1, 0)
		}
		x.deletingLines(r.first, r.last)
		everything := r.first == 0 && r.last == x.lastLine()
		if x.cut(r, register, lines) {
			x.marks().hasLine = !everything
			x.moveTo(x.firstNonBlank(min(r.first, x.lastLine())))
		}
	case Blockwise:
		top := x.blockRow(r, r.first)
		if x.cut(r, register, x.blockDeletions(r)...) {
			x.moveTo(top.from + buffer.Offset(top.before))
		}
	default:
		x.cut(r, register, buffer.Change{From: r.start, To: r.end})
	}
}

func (x *executor) change(r region, register rune) {
	switch r.kind {
	case Linewise:
		indent := x.indentEnd(r.first)
		x.deletingLines(r.first+1, r.last)
		// Vim begins by deleting the lines after the first, with the cursor on them.
		x.beginUndoStep(x.atByteColumn(min(r.first+1, r.last), x.byteColumn(r.start)))
		if x.cut(r, register, buffer.Change{From: indent, To: x.lineEnd(r.last)}) {
			x.startInsert(Insert, indent, 1)
			x.marks().insertStart = markAfter(x.text(), x.lineStart(r.first))
			x.insertion.autoIndented = true
		}
	case Blockwise:
		x.delete(r, register)
		if !x.failed {
			x.startInsert(Insert, x.at, 1)
			x.copyInsertTo(r, r.left, false)
		}
	default:
		x.delete(r, register)
		if !x.failed {
			x.startInsert(Insert, r.start, 1)
		}
	}
}

// spans returns the stretches of text in a region, as changes that would delete them.
func (x *executor) spans(r region) []buffer.Change {
	switch r.kind {
	case Linewise:
		return []buffer.Change{{From: x.lineStart(r.first), To: x.lineEnd(r.last)}}
	case Blockwise:
		var spans []buffer.Change
		for line := r.first; line <= r.last; line++ {
			row := x.blockRow(r, line)
			spans = append(spans, buffer.Change{From: row.innerFrom, To: row.innerTo})
		}
		return spans
	default:
		return []buffer.Change{{From: r.start, To: r.end}}
	}
}
