package vim

import (
	"slices"
	"strings"

	"tted/buffer"
	"tted/editor/internal/text/vim/locate"
)

// extent is the size of a selection, for "." to take as much again.
type extent struct {
	mode  Mode
	lines int
	// columns is the width or, for characters on several lines, the last column. After $ it is locate.EndColumn.
	columns int
}

// visualSynonyms has the commands that mean the same as another while there is a selection.
var visualSynonyms = map[string]string{
	"x": "d", "X": "d", "D": "d", "s": "c", "S": "c", "C": "c", "R": "c", "Y": "y", "u": "gu", "U": "gU", "~": "g~",
}

var visualChanges = strings.Fields("r J gJ p P gp gP I A \x01 \x18 g\x01 g\x18")

func (x *executor) anchor() buffer.Offset {
	return locate.Clamp(x.text(), x.marks().anchor.offset(x.text()), locate.Visual)
}

func (x *executor) toLineEnds() bool { return x.goal.Set && x.goal.Column == locate.EndColumn }

// selections returns the carets as the editor shows them.
func (x *executor) selections() []Selection {
	main := Selection{x.at, x.at, x.at}
	var others []Selection
	switch x.mode {
	case Visual:
		r := x.visualRegion()
		main.From, main.To = r.start, r.end
	case VisualLine:
		r := x.visualRegion()
		main.From, main.To = x.lineStart(r.first), x.lineStart(r.last+1)
	case VisualBlock:
		main, others = x.blockSelections()
	case Insert:
		for _, c := range x.marks().copies {
			at := c.end.offset(x.text())
			others = append(others, Selection{at, at, at})
		}
	case Normal, Replace:
	}
	return append([]Selection{main}, others...)
}

func (x *executor) toggleVisual(mode Mode, count int) {
	switch {
	case x.mode == mode:
		x.endVisual()
	case x.mode.IsVisual():
		x.mode = mode
	default:
		x.marks().anchor = markAt(x.text(), x.at)
		x.goal = locate.Goal{Column: x.goalColumn(), Set: true}
		x.mode = mode
		if count > 1 && mode == VisualLine {
			x.move(command{motion: "j", count: count - 1})
		} else if count > 1 {
			x.move(command{motion: "l", count: count - 1})
		}
	}
}

func (x *executor) currentSelection() lastSelection {
	goal := locate.Goal{Column: x.goalColumn(), Set: true}
	return lastSelection{anchor: x.marks().anchor, caret: markAt(x.text(), x.at), mode: x.mode, goal: goal}
}

// endVisual leaves a visual mode, if it is in one.
func (x *executor) endVisual() {
	if !x.mode.IsVisual() {
		return
	}
	x.marks().selected = x.currentSelection()
	x.mode = Normal
	if x.atLineEnd(x.at) && !x.emptyLine(x.line()) {
		x.moveTo(x.previous(x.at))
	}
}

func (x *executor) reselect() {
	last := x.marks().selected
	if !last.anchor.set || x.lineOfMark(last.anchor) > x.lastLine() {
		x.fail()
		return
	}
	x.endVisual()
	x.marks().anchor = markAt(x.text(), x.offsetOfMark(last.anchor))
	x.mode, x.at, x.goal = last.mode, x.offsetOfMark(last.caret), last.goal
}

func (x *executor) selectObject(c command) {
	object := x.object(c)
	x.marks().anchor = markAt(x.text(), object.Start)
	x.moveTo(object.End)
	switch {
	case object.Failed:
		x.fail()
	case object.Kind == locate.Linewise:
		x.mode = VisualLine
	case x.mode == VisualLine || isBracketObject(c.char):
		x.mode = Visual
	}
}

// swapEnds moves the caret to the selection's other end or, sideways, to a block's other side.
func (x *executor) swapEnds(sideways bool) {
	anchor, caret := x.at, x.anchor()
	if sideways {
		r := x.blockRegion(anchor, caret, false)
		anchorLine := x.lineOf(x.anchor())
		anchor, caret = x.atColumn(anchorLine, r.left), x.atColumn(x.line(), r.right)
		if caret == x.at {
			anchor, caret = x.atColumn(anchorLine, r.right), x.atColumn(x.line(), r.left)
		}
	}
	x.marks().anchor = markAt(x.text(), anchor)
	x.moveTo(caret)
}

func (x *executor) visualRegion() region {
	return x.selectedRegion(x.mode, x.anchor(), x.at)
}

func (x *executor) selectedRegion(mode Mode, anchor, caret buffer.Offset) region {
	if mode == VisualBlock {
		return x.blockRegion(anchor, caret, x.toLineEnds())
	}
	if mode == VisualLine {
		anchor = x.lineStart(x.lineOf(anchor))
	}
	r := region{start: min(anchor, caret), end: max(anchor, caret), visual: true}
	r.first, r.last = x.lineOf(r.start), x.lineOf(r.end)
	switch {
	case mode == VisualLine:
		r.kind = Linewise
	case !x.atLineEnd(r.end):
		r.end = x.next(r.end)
	case r.last < x.lastLine():
		r.end++
	default:
		r.empty = r.start == r.end
	}
	return r
}

func (x *executor) extentOf(r region) extent {
	e := extent{mode: x.mode, lines: r.last - r.first + 1}
	_, lastColumn := x.columns(max(x.anchor(), x.at))
	switch {
	case x.toLineEnds():
		e.columns = locate.EndColumn
	case r.kind == Blockwise:
		e.columns = r.right - r.left + 1
	case e.lines == 1:
		e.columns = lastColumn - x.column(r.start) + 1
	default:
		e.columns = lastColumn
	}
	return e
}

// regionOfExtent returns a region of some size that starts at the caret.
func (x *executor) regionOfExtent(e extent) region {
	last := min(x.line()+e.lines-1, x.lastLine())
	switch {
	case e.mode == VisualLine:
		r := x.lineRegion(x.line(), last)
		r.start, r.visual = x.at, true
		return r
	case e.mode == VisualBlock:
		r := region{kind: Blockwise, first: x.line(), last: last, start: x.at, left: x.column(x.at), visual: true}
		if e.columns == locate.EndColumn {
			return x.widenToLineEnds(r)
		}
		r.right = r.left + e.columns - 1
		return r
	case e.lines == 1 && e.columns != locate.EndColumn:
		x.goal = locate.Goal{}
		e.columns += x.goalColumn() - 1
	}
	return x.selectedRegion(Visual, x.at, x.atColumn(last, e.columns))
}

func (x *executor) visualCommand(c command) {
	typed := c.name
	if synonym, ok := visualSynonyms[typed]; ok {
		c.name = synonym
	}
	switch {
	case typed == "o" || typed == "O":
		x.swapEnds(typed == "O" && x.mode == VisualBlock)
		return
	case !slices.Contains(knownOperators, c.name) && !slices.Contains(visualChanges, c.name):
		x.lack(c.String() + " in visual mode")
		return
	}
	column := x.goalColumn()
	x.marks().selected = x.currentSelection()
	switch {
	case x.mode == VisualBlock && (typed == "D" || typed == "C"):
		x.goal = locate.Goal{Column: locate.EndColumn, Set: true}
	case typed == "S" || typed == "R" || x.mode == Visual && slices.Contains([]string{"X", "D", "C", "Y", "I", "A"}, typed):
		x.mode = VisualLine
	}
	r := x.visualRegion()
	size := x.extentOf(r)
	x.mode = Normal
	x.operateOnSelection(c, r, column)
	if c.name == "y" || x.failed && !isPut(c.name) && c.name != "J" {
		return
	}
	if isPut(c.name) {
		c = deletionOf(c) // Vim repeats only that.
	}
	x.last = change{command: c, selection: size}
}

func (x *executor) operateOnSelection(c command, r region, column int) {
	onLines := slices.Contains([]string{">", "<", "gc", "J", "gJ", "I", "A"}, c.name)
	if r.kind == Charwise && !onLines {
		r.last = x.lineOf(r.end)
	}
	if !x.withinLimit(c, r) {
		return
	}
	x.moveTo(r.start)
	switch c.name {
	case "r":
		x.replaceRegion(r, c)
	case "J", "gJ":
		if r.first == x.lastLine() {
			x.fail()
			return
		}
		x.join(r.first, max(r.last, r.first+1), c.name == "J")
	case "p", "P", "gp", "gP":
		x.putOver(r, c)
		if !x.putFirst.set {
			x.notePut(x.at, x.at)
		}
		selected := &x.marks().selected
		selected.anchor, selected.caret = x.putFirst, x.putLast
	case "I", "A":
		x.insertAtSelection(r, c)
	case "\x01", "g\x01":
		x.addInRegion(r, c.times(), c.name[0] == 'g')
	case "\x18", "g\x18":
		x.addInRegion(r, -c.times(), c.name[0] == 'g')
	default:
		x.operate(c, r, column)
		return
	}
	if !x.mode.IsTyping() {
		x.beginUndoStep(r.start)
	}
}
