// Package locate owns Vim's motions and text objects. Each is a pure function
// from a text, a caret and a count to a place or a range, and follows Neovim.
//
// A caret is the offset of the character that the cursor is on. It may also be
// a line's end: on an empty line, in visual mode, or as an operator's target.
// A character includes its combining marks, and a flag or a joined emoji is one
// character. A text's final line break ends its last line and starts no other,
// and a text may lack one.
//
// The rules that Vim applies to every operator, such as ":help
// exclusive-linewise", are left to the caller.
package locate

import (
	"math"

	"tted/buffer"
	"tted/editor/internal/text/layout"
)

// Mode is what a motion or an object is wanted for.
type Mode int

// These are the modes.
const (
	Normal   Mode = iota
	Visual        // Visual lets the caret rest on a line's end.
	Operator      // Operator means that any operator but c is pending.
	Change        // Change means that c is pending, which makes w act much like e.
)

// Kind is how much of the text between two places an operator takes.
type Kind int

// These are the kinds.
const (
	Exclusive Kind = iota // Exclusive leaves out the character at the later place.
	Inclusive             // Inclusive takes that character too, unless it is a line's end.
	Linewise              // Linewise takes whole lines.
)

// Goal is the screen column that vertical motions aim for, Vim's "curswant".
// The zero Goal stands for the caret's own column, which is then measured only
// if it is needed.
type Goal struct {
	Column int
	Set    bool
}

// EndColumn is the goal column after $. It is past the end of every line.
const EndColumn = math.MaxInt32

// Request is what a motion or an object starts from.
type Request struct {
	Doc     *buffer.Buffer
	Metrics layout.Metrics // Metrics gives screen columns. A TabWidth of 0 means 8.
	At      buffer.Offset
	Count   int // Count is 0 if none was typed.
	Goal    Goal
	Mode    Mode

	// Anchor is the other end of the selection, and Lines reports whether that
	// is by lines. They are read only in Visual mode.
	Anchor buffer.Offset
	Lines  bool
}

func (r Request) count() int { return max(r.Count, 1) }

func (r Request) pending() bool { return r.Mode == Operator || r.Mode == Change }

// fail returns the target of a motion that could not start.
func (r Request) fail() Target { return Target{At: r.At, Goal: r.Goal, Failed: true} }

// failObject returns the range of an object that was not found.
func (r Request) failObject() Range {
	failure := Range{Start: r.At, End: r.At, Kind: Inclusive, Failed: true}
	if r.Mode == Visual {
		failure.Start = r.Anchor
	}
	if r.Mode == Visual && r.Lines {
		failure.Kind = Linewise
	}
	return failure
}

// extends reports whether there is a selection of more than one character.
func (r Request) extends() bool { return r.Mode == Visual && r.Anchor != r.At }

// Target is where a motion leads.
type Target struct {
	At   buffer.Offset
	Kind Kind
	Goal Goal // Goal replaces the caller's, even after a failure.
	Jump bool // Jump reports that the motion belongs in the jump list.

	// Failed cancels a pending operator and a running macro. The caret still
	// goes to At, since some motions fail after going part of the way.
	Failed bool
}

// Motion finds where the caret goes.
type Motion func(Request) Target

// Motions holds the motions that take no character, by their keys. It also has
// " " and "\b" for Space and Backspace, which cross lines.
var Motions = map[string]Motion{
	"h": left, "l": right, "\b": leftWrapping, " ": rightWrapping,
	"j": down, "k": up, "+": nextLine, "-": previousLine, "_": currentLine,
	"0": lineStart, "^": firstNonBlank, "$": lineEnd, "g_": lastNonBlank, "|": screenColumn,
	"gg": firstLine, "G": lastLine,
	"w": smallWords.next, "b": smallWords.previous, "e": smallWords.end, "ge": smallWords.previousEnd,
	"W": bigWords.next, "B": bigWords.previous, "E": bigWords.end, "gE": bigWords.previousEnd,
	"{": previousParagraph, "}": nextParagraph, "%": percent,
}

// Find is a search within the line: f, F, t or T. Its Move method is the
// motion. For ";" set Repeat, and for "," also invert Backward.
type Find struct {
	Char     string // Char is one character, perhaps with combining marks.
	Backward bool
	Till     bool
	Repeat   bool
}

// Range is what a text object selects.
//
// With an operator pending, Start and End are like a motion's two places, and
// Kind says how to take End. Start equals End in an empty Exclusive range.
//
// In Visual mode, Start is the new anchor and End is the new caret, in either
// order. Kind is Linewise if the selection is now by lines, and else Inclusive.
type Range struct {
	Start, End buffer.Offset
	Kind       Kind

	// Failed cancels the command. The caret still goes to End, as in Neovim,
	// and a selection's anchor to Start.
	Failed bool
}

// Object finds a text object: with its surroundings after "a", or else after "i".
type Object func(r Request, around bool) Range

// Objects holds the text objects by the key that follows "i" or "a".
var Objects = map[string]Object{
	"w": smallWords.object, "W": bigWords.object, "p": paragraphObject,
	`"`: quotes('"').object, "'": quotes('\'').object, "`": quotes('`').object,
	"(": parentheses.object, ")": parentheses.object, "b": parentheses.object,
	"{": braces.object, "}": braces.object, "B": braces.object,
	"[": squareBrackets.object, "]": squareBrackets.object,
	"<": angleBrackets.object, ">": angleBrackets.object,
}
