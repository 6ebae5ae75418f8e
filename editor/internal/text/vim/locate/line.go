package locate

import "tted/buffer"

func (r Request) line() int { return min(r.Doc.LineOf(r.At), LastLine(r.Doc)) }

// lineBelow returns the line n below the caret's, or above it if n is negative.
// It stops at the text's ends, and fails only if it cannot move at all.
func (r Request) lineBelow(n int) (line int, ok bool) {
	from := r.line()
	line = from + max(min(n, LastLine(r.Doc)-from), -from)
	return line, n == 0 || line != from
}

// ToLine returns the linewise target in a line's goal column. A line outside
// the text stands for the nearest one.
func ToLine(r Request, line int) Target {
	goal := r.goal()
	at := AtColumn(r.Doc, r.Metrics, max(min(line, LastLine(r.Doc)), 0), goal.Column)
	return Target{At: Clamp(r.Doc, at, r.Mode), Kind: Linewise, Goal: goal}
}

// FirstNonBlank returns the first character after a line's indentation. On a
// line of only blanks it returns the last of them.
func FirstNonBlank(doc *buffer.Buffer, line int) buffer.Offset {
	t := read(doc)
	return t.rest(t.skipBlanks(min(doc.LineStart(line), t.end)), Normal)
}

func down(r Request) Target { return vertical(r, r.count()) }
func up(r Request) Target   { return vertical(r, -r.count()) }

func vertical(r Request, lines int) Target {
	line, ok := r.lineBelow(lines)
	if !ok {
		return r.fail()
	}
	return ToLine(r, line)
}

func nextLine(r Request) Target     { return verticalToIndent(r, r.count()) }
func previousLine(r Request) Target { return verticalToIndent(r, -r.count()) }
func currentLine(r Request) Target  { return verticalToIndent(r, r.count()-1) }

func verticalToIndent(r Request, lines int) Target {
	line, ok := r.lineBelow(lines)
	if !ok {
		return r.fail()
	}
	return Target{At: FirstNonBlank(r.Doc, line), Kind: Linewise}
}

func lineStart(r Request) Target     { return Target{At: r.Doc.LineStart(r.line())} }
func firstNonBlank(r Request) Target { return Target{At: FirstNonBlank(r.Doc, r.line())} }

func lineEnd(r Request) Target {
	r.Goal = Goal{Column: EndColumn, Set: true}
	target := vertical(r, r.count()-1)
	target.Kind = Inclusive
	return target
}

func lastNonBlank(r Request) Target {
	target := lineEnd(r)
	if target.Failed {
		return target
	}
	t := read(r.Doc)
	at := t.rest(target.At, Normal)
	for isSpaceOrTab(t.runeAt(at)) && !t.isLineStart(at) {
		at = t.previous(at)
	}
	return Target{At: at, Kind: Inclusive}
}

func firstLine(r Request) Target { return jumpToLine(r, r.count()-1) }

func lastLine(r Request) Target {
	if r.Count > 0 {
		return jumpToLine(r, r.Count-1)
	}
	return jumpToLine(r, LastLine(r.Doc))
}

func jumpToLine(r Request, line int) Target {
	target := ToLine(r, line)
	target.Jump = true
	return target
}
