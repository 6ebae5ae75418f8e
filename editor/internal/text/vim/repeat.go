package vim

import "tted/editor/internal/text/vim/locate"

// change is a command as "." repeats it. It holds keys, text and sizes, and no position.
type change struct {
	command   command
	selection extent
	inputs    []input // These are what was typed in the insert that the command began.
}

func (x *executor) repeat(dot command) {
	last := x.last
	c := last.command
	if c.name == "" {
		x.fail()
		return
	}
	if dot.count > 0 && last.selection.mode == Normal {
		c.count = dot.count
	}
	switch {
	case c.register >= '1' && c.register < '9':
		c.register++
	case dot.register != 0 && c.register == 0:
		c.register = dot.register
	}
	if last.selection.mode == Normal {
		x.execute(c)
	} else {
		column := x.goalColumn()
		r := x.regionOfExtent(last.selection)
		if r.kind == Blockwise && column == locate.EndColumn {
			r = x.widenToLineEnds(r)
		}
		if r.kind == Charwise {
			column = x.lastColumnOf(last.selection, r)
		}
		x.operateOnSelection(c, r, column)
		x.last.command = c
	}
	if x.mode.IsTyping() {
		for _, in := range last.inputs {
			x.input(in)
		}
		x.endInsert()
	}
}

// lastColumnOf returns the column that a repeated selection of characters aims for, which its last
// line may be too short to reach.
func (x *executor) lastColumnOf(size extent, r region) int {
	switch {
	case size.columns == locate.EndColumn:
		return x.column(max(x.previous(r.end), r.start))
	case size.lines == 1:
		return x.goalColumn() + size.columns - 1
	}
	return size.columns
}
