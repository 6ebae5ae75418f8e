package vim

import (
	"context"
	"iter"

	"tted/buffer"
	"tted/keymap"
)

// Effect is something that a command asks of the editor. It is one of the types in this file.
type Effect interface{ isEffect() }

// Say shows a message. Its text may hold any character that was typed.
type Say struct{ Text string }

// Run runs one of the editor's actions Count times, which is at least once. It serves u, Ctrl+R, gd,
// gr, K, ]d, [d, ]c, [c, gt, gT, Ctrl+W s and v, and Ctrl+N and Ctrl+P in insert mode.
type Run struct {
	Action keymap.Action
	Count  int
}

// GoToTab shows the tab with a number, counted from 1. It is gt with a count.
type GoToTab struct{ Number int }

// Split is Ctrl+W and then Key, which is one of h j k l w W p c q o. Count is 0 if none was typed.
type Split struct {
	Key   Key
	Count int
}

// Scroll moves the view. Key is Ctrl+D, U, F, B, E or Y, which may move the caret too, or the z, t or
// b of zz, zt and zb. Count is 0 if none was typed.
type Scroll struct {
	Key   Key
	Count int
}

// Jumped says that the caret is about to jump from a position, which belongs in the jump list.
type Jumped struct{ From buffer.Offset }

// WalkJumps moves in the jump list: back for Ctrl+O, with negative Steps, and forward for Ctrl+I.
type WalkJumps struct{ Steps int }

// Comment toggles the comments of some lines, counted from 0, in the open undo step.
type Comment struct{ First, Last int }

// LongEdit is a change of so much text that the editor makes it in the background, as one step of
// undo. Changes may run on any goroutine. It is given a snapshot of the present text, yields its
// changes in order, and ends early if ctx does.
type LongEdit struct {
	Changes func(ctx context.Context, text *buffer.Buffer) iter.Seq[buffer.Change]
}

// Copy puts text on the terminal's clipboard. It follows each write to the register + or *.
type Copy struct{ Text string }

// Prompt asks for a line, starting with Text. Kind is ':', '/' or '?'. The editor ends it with
// [Machine.Answer] or with Esc. It may instead feed the line's keys and Enter, as a macro does.
type Prompt struct {
	Kind Key
	Text string
}

// Ex runs a command line, which has no leading colon.
type Ex struct{ Line string }

// Searched says that a search has used a pattern, whose matches the editor may highlight.
type Searched struct{ Pattern string }

func (Say) isEffect()       {}
func (Run) isEffect()       {}
func (GoToTab) isEffect()   {}
func (Split) isEffect()     {}
func (Scroll) isEffect()    {}
func (Jumped) isEffect()    {}
func (WalkJumps) isEffect() {}
func (Comment) isEffect()   {}
func (LongEdit) isEffect()  {}
func (Copy) isEffect()      {}
func (Prompt) isEffect()    {}
func (Ex) isEffect()        {}
func (Searched) isEffect()  {}
