package vim

import (
	"slices"
	"strings"
	"unicode/utf8"

	"tted/buffer"
	"tted/editor/internal/text/vim/locate"
	"tted/keymap"
)

// maxRepeatedKeys bounds the keys that a count may make an insert type again.
const maxRepeatedKeys = 20_000

// input is one step of an insert: a key, or else text that goes in as it is after some is erased.
type input struct {
	key    Key
	erased int
	text   string
}

// insertion is the state of insert or replace mode.
type insertion struct {
	inputs    []input
	count     int
	opensLine bool // Each repetition goes on a new line.
	// moved reports that the caret has left the insert, so that the next input begins another.
	moved bool
	// autoIndented reports that the line holds an indent that was not typed, and is dropped if unused.
	autoIndented bool
	replaced     []string // These are the characters that replace mode has typed over, for Backspace.
	copied       string   // This is the text that a block's other rows have been given.
	returnColumn int      // This is one more than the column where a block's insert leaves the caret, or 0.
}

// insertArguments counts the keys that follow those of insert mode that take any.
var insertArguments = map[Key]int{
	ctrl & 'r': 1, ctrl & 'v': 1, ctrl & 'q': 1, ctrl & 'x': 1, ctrl & 'g': 1, ctrl & '\\': 1, ctrl & 'k': 2,
}

// Inserted notes that in insert mode the editor itself has replaced some characters before the caret
// with a text, as completion does. That becomes part of what "." repeats and q records.
func (m *Machine) Inserted(erased int, text string) {
	if m.mode.IsTyping() {
		m.macros.recordText(erased, text)
		m.note(input{erased: erased, text: text})
		m.insertion.autoIndented = false
	}
}

func (m *Machine) note(in input) {
	if m.insertion.moved {
		m.insertion.moved = false
		m.last = change{command: command{name: "i"}}
		if m.mode == Replace {
			m.last.command.name = "R"
		}
	}
	m.insertion.inputs = append(m.insertion.inputs, in)
}

func (x *executor) insertCommand(c command) {
	at, mode := x.at, Insert
	switch c.name {
	case "a":
		at = x.next(at)
	case "I":
		at = x.indentEnd(x.line())
	case "gI":
		at = x.lineStart(x.line())
	case "A":
		at = x.lineEnd(x.line())
	case "gi":
		if end, ok := x.marks().Offset(x.text(), '^'); ok {
			at = end
		}
	case "R":
		mode = Replace
	case "o", "O":
		x.openLine(c)
		return
	}
	x.startInsert(mode, at, c.times())
}

func (x *executor) openLine(c command) {
	line := x.line()
	indent := x.indentOf(x.column(x.indentEnd(line)))
	if c.name == "O" {
		start := x.lineStart(line)
		if !x.apply(insertAt(start, indent+"\n")) {
			return
		}
		x.startInsert(Insert, start+length(indent), c.times())
	} else {
		x.beginUndoStep(x.at)
		x.startInsert(Insert, x.lineEnd(line), c.times())
		x.typeKey(Enter)
		if x.failed {
			x.mode = Normal
			return
		}
	}
	x.marks().insertStart = markAfter(x.text(), x.lineStart(x.line()))
	x.insertion.opensLine, x.insertion.autoIndented = true, true
}

func (x *executor) startInsert(mode Mode, at buffer.Offset, count int) {
	x.mode, x.resume = mode, Normal
	x.moveTo(at)
	x.insertion = insertion{count: count}
	x.marks().insertStart = markAfter(x.text(), at)
	x.marks().copies = nil
}

func (x *executor) insertKey(key Key) {
	if len(x.keys) > 0 || insertArguments[key] > 0 {
		x.insertKeyWithArguments(key)
		return
	}
	switch key {
	case Esc:
		x.endInsert()
	case ctrl & 'c':
		x.insertion.count = 1
		x.endInsert()
	case ctrl & 'o':
		mode := x.mode
		x.finishInsert()
		x.mode, x.resume = Normal, mode
	case Left, Right, Up, Down, Home, End:
		x.moveInInsert(key)
	case ctrl & 'n', ctrl & 'p':
		x.do(Run{keymap.Complete, 1})
	case '\n':
		x.input(input{key: Enter})
	case ctrl & 'w', ctrl & 'u':
		x.endUndoStep() // Neovim's default mappings let u bring back what these keys erase.
		x.input(input{key: key})
	case Enter, Tab, Backspace, Delete, ctrl & 't', ctrl & 'd':
		x.input(input{key: key})
	default:
		if !key.printable() {
			x.lack(key.String() + " in insert mode")
			return
		}
		x.input(input{key: key})
	}
}

func (x *executor) insertKeyWithArguments(key Key) {
	x.keys = append(x.keys, key)
	keys := x.keys
	literal := keys[0] == ctrl&'v' || keys[0] == ctrl&'q'
	if len(keys) <= insertArguments[keys[0]] && key != Esc {
		return
	}
	x.keys = nil
	switch {
	case literal && key < Left && !strings.ContainsRune("0123456789oOxXuU", rune(key)):
		x.input(input{text: string(rune(key))})
	case key == Esc:
	case keys[0] == ctrl&'r' && isRegister(rune(key)):
		if r, ok := x.read(rune(key)); ok {
			x.input(input{text: r.Text})
		}
	default:
		x.lack(notation(keys) + " in insert mode")
	}
}

// input carries out one step of an insert, and notes it for repeating.
func (x *executor) input(in input) {
	if x.at == 0 && (in.key == Backspace || in.key == ctrl&'w' || in.key == ctrl&'u') {
		return
	}
	x.beginUndoStep(x.at)
	x.note(in)
	x.perform(in)
	x.updateCopies()
}

func (x *executor) perform(in input) {
	if in.key != 0 {
		x.typeKey(in.key)
		return
	}
	x.splice(max(x.at-buffer.Offset(in.erased), x.lineStart(x.line())), x.at, in.text)
	x.insertion.autoIndented, x.insertion.replaced = false, nil
}

// moveInInsert moves the caret, which ends one insert and one undo step.
func (x *executor) moveInInsert(key Key) {
	line, at, goal := x.line(), x.at, x.goal
	switch key {
	case Left:
		at = x.previous(at)
	case Right:
		at = x.next(at)
	case Home:
		at = x.lineStart(line)
	case End:
		at = x.lineEnd(line)
	default:
		goal.Column, goal.Set = x.goalColumn(), true
		line++
		if key == Up {
			line -= 2
		}
		if line < 0 || line > x.lastLine() {
			return
		}
		x.dropAutoIndent()
		at = x.atColumn(line, goal.Column)
	}
	x.insertion.autoIndented = false
	x.finishInsert()
	x.endUndoStep()
	x.startInsert(x.mode, at, 1)
	x.insertion.moved = true
	if key == Up || key == Down {
		x.goal = goal
	}
}

// resumeInsert returns to the mode that Ctrl+O left, once its command is done.
func (x *executor) resumeInsert() {
	if x.resume != Normal && x.mode == Normal {
		if x.toLineEnds() {
			x.at = x.lineEnd(x.line())
		}
		x.startInsert(x.resume, x.at, 1)
		x.insertion.moved = true
	}
}

// endInsert is Esc: it repeats the insert for its count, and steps back onto the last character.
func (x *executor) endInsert() {
	x.repeatInsert()
	start := x.marks().insertStart.offset(x.text())
	typedInLine := start < x.at && x.lineOf(start) == x.line()
	var goal locate.Goal
	if x.insertion.autoIndented && x.atLineEnd(x.at) { // The goal stays after an indent that is dropped.
		goal = locate.Goal{Column: x.column(x.at), Set: true}
	}
	x.finishInsert()
	x.mode = Normal
	x.at, x.goal = x.previous(x.at), goal
	if typedInLine && x.insertion.returnColumn > 0 {
		x.moveTo(x.atColumn(x.line(), x.insertion.returnColumn-1))
	}
}

func (x *executor) repeatInsert() {
	inputs, times := x.insertion.inputs, x.insertion.count-1
	if x.insertion.opensLine {
		inputs = slices.Concat([]input{{key: Enter}}, inputs)
	}
	if times < 1 || len(inputs) == 0 {
		return
	}
	if len(inputs) > maxRepeatedKeys/times {
		x.refuse("That count would type over %d keys, so the text was inserted once", maxRepeatedKeys)
		return
	}
	bytes := 0
	for _, in := range inputs {
		bytes += len(in.text)
	}
	for i := 0; i < times && x.fits(times, bytes); i++ {
		for _, in := range inputs {
			x.perform(in)
		}
	}
	x.updateCopies()
}

// finishInsert keeps the insert for "." and for the register of that name.
func (x *executor) finishInsert() {
	x.dropAutoIndent()
	x.marks().insertEnd = markAfter(x.text(), x.at)
	x.marks().copies = nil
	if !x.insertion.moved {
		x.last.inputs = x.insertion.inputs
		x.registers.inserted = textOf(x.insertion.inputs)
	}
}

// textOf returns the text that some inputs type.
func textOf(inputs []input) string {
	var text []byte
	for _, in := range inputs {
		switch {
		case in.key == Backspace:
			in.erased = 1
		case in.key == Enter:
			in.text = "\n"
		case in.key == Tab || in.key.printable():
			in.text = string(rune(in.key))
		}
		for range in.erased {
			_, size := utf8.DecodeLastRune(text)
			text = text[:len(text)-size]
		}
		text = append(text, in.text...)
	}
	return strings.ToValidUTF8(string(text), "")
}
