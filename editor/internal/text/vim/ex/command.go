// Package ex owns Vim's : lines. It parses one into a typed command, works out its range,
// and plans a substitution. It is pure, and carries nothing out.
package ex

import (
	"context"

	"tted/buffer"
	"tted/editor/internal/text/vim/pattern"
)

// Env is what a line is read against.
type Env struct {
	// Ctx ends a search for an address early.
	Ctx   context.Context
	Text  *buffer.Buffer
	Caret buffer.Offset
	// Mark returns where a mark is, such as 'a', '<' or '>'. It may be nil.
	Mark func(name rune) (at buffer.Offset, ok bool)
	// Memory has the last pattern and replacement. Parse updates it as Vim does.
	Memory *pattern.Memory
	// IsAction reports whether a name is one of the editor's actions. It may be nil.
	IsAction func(name string) bool
}

// Command is what Parse returns: one of the types in this file, or a *Substitute.
type Command interface{ command() }

// Lines is a range of whole lines, counted from 0, with both ends included.
type Lines struct{ First, Last int }

// Nothing is an empty line, or a comment.
type Nothing struct{}

// GoTo moves to a line, counted from 0.
type GoTo struct{ Line int }

// Delete is :d. Its Register is 0 if none was named.
type Delete struct {
	Lines
	Register rune
}

// Yank is :y. Its Register is 0 if none was named.
type Yank struct {
	Lines
	Register rune
}

// Write is :w, :update and :wa, and with Quit it is :wq, :x, :wqa and :xa.
type Write struct {
	// Path is the file that was named, if any.
	Path                  string
	All, IfModified, Quit bool
}

// Quit is :q and :qa.
type Quit struct{ All, Force bool }

// Edit is :e with a file's name.
type Edit struct{ Path string }

// Split is :sp and :vs. Its Path is empty for the present file.
type Split struct {
	Path     string
	Vertical bool
}

// Buffer goes to an open file: the one in the tab with a Number, counted from 1, or else the one
// whose path has Name in it.
type Buffer struct {
	Number int
	Name   string
}

// Alternate goes to the file that the user was in before this one. It is :b# and :e#.
type Alternate struct{}

// ListBuffers is :ls.
type ListBuffers struct{}

// NoHighlight is :noh.
type NoHighlight struct{}

// Action runs one of the editor's actions.
type Action struct{ Name string }

// RangeAction selects some lines, and then runs one of the editor's actions.
type RangeAction struct {
	Name string
	Lines
	Visual bool // The range is the last visual selection, which may be less than its lines.
}

func (RangeAction) command() {}
func (Nothing) command()     {}
func (GoTo) command()        {}
func (Delete) command()      {}
func (Yank) command()        {}
func (Write) command()       {}
func (Quit) command()        {}
func (Edit) command()        {}
func (Split) command()       {}
func (Buffer) command()      {}
func (Alternate) command()   {}
func (ListBuffers) command() {}
func (NoHighlight) command() {}
func (Action) command()      {}
func (*Substitute) command() {}
