// Package vim owns Vim's grammar, modes and commands. It does no I/O.
//
// A [Machine] holds one person's state: the mode, the keys of an unfinished command, the registers
// and the last change. It is fed one key at a time, reads the text from an [Editor], and hands that
// editor changes, selections and effects. It keeps no view position from one key to the next, so
// other people may edit between any two keys.
//
//	m.Feed(editor, key)
//	for m.Playing() { // A macro or an undo is running. The editor may draw, or call Fail, between steps.
//		m.Step(editor)
//	}
//
// The text's final line break ends its last line, and a text may lack one.
package vim

import (
	"tted/buffer"
	"tted/editor/internal/text/edit"
)

// Editor is what a Machine works on: the view that has the keyboard. Each call takes effect before
// it returns, since one command may make several.
type Editor interface {
	// Text returns the text as it is now. The Machine only reads it.
	Text() *buffer.Buffer
	// Marks returns this person's marks in the text. The editor keeps one Marks for each document.
	Marks() *Marks
	// Caret returns the main caret, as the last Select left it or as something else has moved it.
	Caret() buffer.Offset
	// Select places the carets. The first is the main one, and the rest are in order.
	Select(carets []Selection)
	// Apply makes changes that are in order and do not overlap. They join the undo step that is open,
	// or open one. It reports false if the text cannot be edited, having told the user why.
	Apply(changes []buffer.Change) bool
	// EndUndoStep closes the undo step that is open, if there is one.
	EndUndoStep()
	// Type offers a key of insert mode to the editor's own typing, which joins the open undo step.
	// The key is a character, Enter, Tab, Backspace or Delete. If Type reports false, the Machine
	// does what Vim does. A repeated insert offers its keys again.
	Type(key Key) bool
	// Indentation returns how the text is indented.
	Indentation() edit.Indentation
	// Window returns the first and the last line on the screen, counted from 0.
	Window() (top, bottom int)
	// Do carries out an effect. If it reports false, the command has failed, which stops a macro.
	Do(effect Effect) bool
}

// Selection is a caret with the text that is highlighted for it, which is empty outside the visual
// modes. Vim's cursor is on the character after Caret, so From <= Caret <= To, and Caret is often
// neither of the two.
type Selection struct {
	Caret    buffer.Offset
	From, To buffer.Offset
}

// Mode is one of Vim's modes.
type Mode int

// The modes.
const (
	Normal Mode = iota
	Insert
	Replace
	Visual
	VisualLine
	VisualBlock
)

// String returns the mode's name as a status line shows it.
func (m Mode) String() string {
	return [...]string{"NORMAL", "INSERT", "REPLACE", "VISUAL", "VISUAL LINE", "VISUAL BLOCK"}[m]
}

// IsVisual reports whether the mode is one of the three that select.
func (m Mode) IsVisual() bool { return m >= Visual }

// IsTyping reports whether the mode is Insert or Replace.
func (m Mode) IsTyping() bool { return m == Insert || m == Replace }
