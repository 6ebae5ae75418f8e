package vim

import "tted/buffer"

func (x *executor) joinCommand(c command) {
	line := x.line()
	if c.count <= 2 && line == x.lastLine() {
		x.fail()
		return
	}
	last := min(line+max(c.count, 2)-1, x.lastLine())
	if x.withinLimit(c, x.lineRegion(line, last)) {
		x.join(line, last, c.name == "J")
	}
}

// join makes one line of several. If spaced, each loses its indent, and one space goes between them.
func (x *executor) join(first, last int, spaced bool) {
	var changes []buffer.Change
	caret := x.lineStart(first)
	joinedEnd := x.lineEnd(first) // This is where the joined line ends so far.
	endsBlank := !x.emptyLine(first) && x.blankAt(joinedEnd-1)
	for line := first + 1; line <= last; line++ {
		c := buffer.Change{From: x.lineEnd(line - 1), To: x.lineStart(line)}
		end := x.lineEnd(line)
		if spaced {
			c.To = x.indentEnd(line)
			if c.To < end && joinedEnd > x.lineStart(first) && !endsBlank && x.slice(c.To, c.To+1) != ")" {
				c.Text = " "
			}
		}
		changes = append(changes, c)
		caret = joinedEnd
		joinedEnd += length(c.Text) + end - c.To
		endsBlank = c.To < end && x.blankAt(end-1)
	}
	defer x.as(joinEdit)()
	if x.apply(changes...) {
		x.moveTo(caret)
	}
}
