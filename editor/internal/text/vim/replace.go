package vim

import (
	"strings"

	"tted/buffer"
)

// charsEnd returns the end of some characters from the caret on, and whether the line has that many.
func (x *executor) charsEnd(count int) (end buffer.Offset, enough bool) {
	end = x.at
	for lineEnd := x.lineEnd(x.line()); count > 0 && end < lineEnd; count-- {
		end = x.next(end)
	}
	return end, count == 0
}

// replacement returns the character that r puts in, and says so if its key is none.
func (x *executor) replacement(c command) (char string, ok bool) {
	switch {
	case c.force == Tab || c.char == Tab:
		return "\t", true
	case c.char == Enter || c.char == '\n':
		return "\n", true
	case c.char.printable():
		return string(rune(c.char)), true
	}
	x.lack(c.String())
	return "", false
}

// replaceChars is r in normal mode.
func (x *executor) replaceChars(c command) {
	char, ok := x.replacement(c)
	end, enough := x.charsEnd(c.times())
	switch {
	case !ok || !enough:
		x.fail()
		return
	case char == "\n":
		x.splice(x.at, end, "")
		x.startInsert(Replace, x.at, 1)
		x.breakLine()
		x.dropAutoIndent()
	case c.char == Tab:
		x.startInsert(Replace, x.at, 1)
		for range c.times() {
			x.typeTab()
		}
	default:
		x.splice(x.at, end, strings.Repeat(char, c.times()))
	}
	x.mode = Normal
	if !x.failed {
		x.moveTo(x.previous(x.at))
	}
}

// replaceRegion is r in a visual mode.
func (x *executor) replaceRegion(r region, c command) {
	char, ok := x.replacement(c)
	if !ok {
		return
	}
	if r.kind == Blockwise {
		x.replaceBlock(r, char)
		return
	}
	if char == "\n" {
		char = "\r"
	}
	span := x.spans(r)[0]
	var changes []buffer.Change
	for line := r.first; line <= r.last; line++ {
		from, to := max(span.From, x.lineStart(line)), min(span.To, x.lineEnd(line))
		count := 0
		for at := from; at < to; at = x.next(at) {
			count++
		}
		changes = append(changes, rewrite(from, x.slice(from, to), strings.Repeat(char, count)))
	}
	if x.apply(changes...) && r.kind == Linewise {
		x.moveTo(x.lineStart(r.first))
	}
}

// replaceBlock fills the columns of a block that have text.
func (x *executor) replaceBlock(r region, char string) {
	width := 1
	if char != "\t" && char != "\n" {
		width = max(x.width(char), 1)
	}
	var changes []buffer.Change
	for line := r.first; line <= r.last; line++ {
		row := x.blockRow(r, line)
		if row.from == row.to {
			continue
		}
		columns := min(x.column(row.to), r.right+1) - r.left
		text := strings.Repeat(char, columns/width) + spaces(row.after)
		if x.column(row.to) > r.right {
			text += spaces(columns % width)
		}
		if char == "\n" {
			text = char
		}
		changes = append(changes, buffer.Change{From: row.from, To: row.to, Text: spaces(row.before) + text})
	}
	x.apply(changes...)
}
