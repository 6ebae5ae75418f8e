package locate

import "slices"

// nroffMacros are the defaults of 'paragraphs' and 'sections'. A line that
// starts with a dot and one of them starts a paragraph.
var nroffMacros = []string{
	"IP", "LP", "PP", "QP", "P ", "TP", "HP", "LI", "Pp", "Lp", "It", "pp", "lp", "ip", "bp",
	"SH", "NH", "H ", "HU", "nh", "sh",
}

// lines reads a text by line numbers.
type lines struct {
	*text
	last int
}

func (r Request) lines() lines { return lines{read(r.Doc), LastLine(r.Doc)} }

func (l lines) exists(line int) bool  { return line >= 0 && line <= l.last }
func (l lines) isEmpty(line int) bool { return l.isLineEnd(l.doc.LineStart(line)) }
func (l lines) isBlank(line int) bool { return l.isLineEnd(l.skipBlanks(l.doc.LineStart(line))) }

// isBoundary reports whether a line is empty, or starts with a form feed or an nroff macro.
func (l lines) isBoundary(line int) bool {
	at := l.doc.LineStart(line)
	if first := l.runeAt(at); first != '.' {
		return first == '\n' || first == '\f'
	}
	name := []rune{l.runeAt(at + 1), l.runeAt(at + 2)}
	if name[1] == '\n' {
		name[1] = ' '
	}
	return slices.Contains(nroffMacros, string(name))
}

func nextParagraph(r Request) Target     { return paragraphs(r, +1) }
func previousParagraph(r Request) Target { return paragraphs(r, -1) }

func paragraphs(r Request, direction int) Target {
	l := r.lines()
	line := r.line()
	for remaining := r.count(); remaining > 0; remaining-- {
		var found bool
		line, found = l.nextBoundary(line, direction)
		if !found && remaining > 1 {
			return Target{At: r.At, Failed: true}
		}
	}
	if line == l.last && !l.isEmpty(line) {
		return Target{At: l.previous(l.end), Kind: Inclusive, Jump: true}
	}
	return Target{At: r.Doc.LineStart(line), Jump: true}
}

// nextBoundary returns the first boundary beyond some text, or else the first or last line.
func (l lines) nextBoundary(line, direction int) (boundary int, found bool) {
	passedText := !l.isEmpty(line)
	for l.exists(line + direction) {
		line += direction
		passedText = passedText || !l.isEmpty(line)
		if passedText && l.isBoundary(line) {
			return line, true
		}
	}
	return line, false
}

// runEnd returns the farthest line of the paragraph, or of the blank lines, that a line is in.
func (l lines) runEnd(line, direction int) int {
	blank := l.isBlank(line)
	for next := line + direction; l.exists(next) && l.isBlank(next) == blank; next += direction {
		if !blank && l.isBoundary(max(line, next)) {
			break
		}
		line = next
	}
	return line
}

// paragraphObject is ip and ap.
func paragraphObject(r Request, around bool) Range {
	l := r.lines()
	line := r.line()
	if r.Mode == Visual && r.Doc.LineOf(r.Anchor) != line {
		return l.extendSelection(r, around)
	}
	first := l.runEnd(line, -1)
	last, ok := l.paragraphsEnd(first, r.count(), around)
	if !ok {
		return r.failObject()
	}
	if around && !l.isBlank(first) && !l.isBlank(last) && first > 0 && l.isBlank(first-1) {
		first = l.runEnd(first-1, -1)
	}
	found := Range{Start: r.Doc.LineStart(first), End: r.Doc.LineStart(last), Kind: Linewise}
	if r.Mode == Visual && first == line {
		if r.Lines {
			return l.extendSelection(r, around)
		}
		found.Start = r.Anchor
	}
	return found
}

// paragraphsEnd returns the last line of count objects that start at a line.
func (l lines) paragraphsEnd(first, count int, around bool) (last int, ok bool) {
	startsBlank := l.isBlank(first)
	last = first - 1
	for range count {
		if last == l.last {
			return last, false
		}
		last = l.runEnd(last+1, +1)
		switch {
		case !around:
		case startsBlank && l.isBlank(last):
			if last == l.last {
				return last, false
			}
			last = l.runEnd(last+1, +1)
		case !startsBlank && last < l.last && l.isBlank(last+1):
			last = l.runEnd(last+1, +1)
		}
	}
	return last, true
}

// extendSelection moves the caret of a selection over more paragraphs, away from the anchor.
func (l lines) extendSelection(r Request, around bool) Range {
	found := r.failObject()
	found.Failed = false
	line, direction := r.line(), +1
	if line < r.Doc.LineOf(r.Anchor) {
		direction = -1
	}
	for range r.count() {
		if !l.exists(line + direction) {
			found.Failed = true
			break
		}
		line = l.runEnd(line+direction, direction)
		if next := line + direction; around && l.exists(next) && l.isBlank(next) != l.isBlank(line) {
			line = l.runEnd(next, direction)
		}
	}
	found.End = r.Doc.LineStart(line)
	return found
}
