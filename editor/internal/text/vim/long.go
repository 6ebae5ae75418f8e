package vim

import (
	"context"
	"iter"
	"slices"

	"tted/buffer"
	"tted/editor/internal/text/edit"
)

const (
	// A shift or a change of case goes to the background past quickLines, and the latter also past quickChars.
	quickLines = 2000
	quickChars = 1 << 18
	// maxLongLines and maxLongChars are about what one edit in the background can hold.
	maxLongLines = 1_000_000
	maxLongChars = 64 << 20
	// maxLines bounds the other commands that work line by line, during which nothing is drawn.
	maxLines = 100_000
)

// size returns how many characters a region has, or for a block how many its lines have.
func (x *executor) size(r region) buffer.Offset {
	if r.kind == Charwise {
		return r.end - r.start
	}
	return x.lineEnd(r.last) - x.lineStart(r.first)
}

// withinLimit reports whether a command may work on a region that large, and says so if not.
func (x *executor) withinLimit(c command, r region) bool {
	changesCase := caseChanges[c.name] != nil
	limit := maxLines
	switch {
	case changesCase && r.kind != Blockwise && x.size(r) > maxLongChars:
		x.refuse("That is over the limit of %d MiB for one edit: do it in parts", maxLongChars>>20)
		return false
	case changesCase || c.name == ">" || c.name == "<":
		limit = maxLongLines
	case r.kind != Blockwise && slices.Contains(wholeRegionCommands, c.name):
		return true
	}
	if r.lines() > limit {
		x.refuse("That is over the limit of %d lines for this command: do it in parts", limit)
	}
	return r.lines() <= limit
}

// wholeRegionCommands do not go through a region line by line, unless it is a block.
var wholeRegionCommands = []string{"d", "c", "y", "gc", "p", "P", "gp", "gP", "I", "A"}

// snapshotEditor is the part of an Editor that planning changes reads. Its other methods must not be called.
type snapshotEditor struct {
	Editor
	text        *buffer.Buffer
	indentation edit.Indentation
}

func (e snapshotEditor) Text() *buffer.Buffer          { return e.text }
func (e snapshotEditor) Indentation() edit.Indentation { return e.indentation }

// editInBackground has the editor make a plan's changes. The plan is given an executor that can only
// read the text, and may yield empty changes.
func (x *executor) editInBackground(r region, plan func(*executor) iter.Seq[buffer.Change]) {
	indentation := x.ed.Indentation()
	x.beginUndoStep(r.start)
	x.noteEdit()
	x.do(LongEdit{func(ctx context.Context, text *buffer.Buffer) iter.Seq[buffer.Change] {
		reader := &executor{ed: snapshotEditor{text: text, indentation: indentation}}
		return func(yield func(buffer.Change) bool) {
			for c := range plan(reader) {
				if ctx.Err() != nil || (c.From < c.To || c.Text != "") && !yield(c) {
					return
				}
			}
		}
	}})
}
