package vim

import (
	"slices"
	"unicode/utf8"
)

// maxMacroKeys bounds the keys that one @ may play, counting those of the macros that it calls.
const maxMacroKeys = 1_000_000

// macros records keys, and plays them.
type macros struct {
	recording rune
	recorded  []Key
	stack     []playback // The last of these is playing, and was called by the one before.
	spent     int        // This counts the keys played since one was typed.
	last      rune       // This is the register that @@ plays.
}

// playback is a macro that has keys left.
type playback struct {
	keys        string // A macro that calls itself shares this text with its register.
	next, times int
	bytes       int // This is the memory of this playback and of those that called it.
}

func (ms *macros) stackBytes() int {
	if len(ms.stack) == 0 {
		return 0
	}
	return ms.stack[len(ms.stack)-1].bytes
}

// Recording returns the register that q is recording into, or 0.
func (m *Machine) Recording() rune { return m.macros.recording }

// Playing reports whether Step has work left: a macro's keys, or the rest of an undo or a redo.
func (m *Machine) Playing() bool { return len(m.macros.stack) > 0 || m.undoing.unfinished() }

// Fail stops any macro that is playing, and any undo or redo.
func (m *Machine) Fail() { m.macros.stack, m.undoing = nil, undoRun{} }

// Step goes on with an undo or a redo, or else plays a macro's next key.
func (m *Machine) Step(ed Editor) {
	if !m.Playing() {
		return
	}
	m.with(ed, func(x *executor) {
		if x.undoing.unfinished() {
			x.continueUndo()
			return
		}
		x.macros.spent++
		if x.macros.spent > maxMacroKeys {
			x.keys, x.prompt = nil, nil
			x.refuse("The macro was stopped after %d keys", maxMacroKeys)
			return
		}
		x.key(x.macros.pop())
	})
}

func (ms *macros) pop() Key {
	top := &ms.stack[len(ms.stack)-1]
	key, size := utf8.DecodeRuneInString(top.keys[top.next:])
	top.next += size
	if top.next == len(top.keys) {
		top.next = 0
		top.times--
	}
	if top.times == 0 {
		*top = playback{}
		ms.stack = ms.stack[:len(ms.stack)-1]
	}
	return Key(key)
}

func (ms *macros) record(keys ...Key) {
	if ms.recording != 0 {
		ms.recorded = append(ms.recorded, keys...)
	}
}

// recordText records keys that erase some characters and insert a text as it is.
func (ms *macros) recordText(erased int, text string) {
	ms.record(slices.Repeat([]Key{Backspace}, erased)...)
	for _, key := range []Key(text) {
		if !key.printable() {
			ms.record(ctrl & 'v')
		}
		ms.record(key)
	}
}

func (x *executor) toggleRecording(c command) {
	name := rune(c.char)
	switch {
	case x.macros.recording != 0:
		keys := x.macros.recorded
		x.registers.store(x.macros.recording, Register{Text: string(keys[:max(len(keys)-1, 0)])})
		x.macros.recording, x.macros.recorded = 0, nil
	case isLetter(name) || isDigit(name) || name == '"':
		x.macros.recording = name
	default:
		x.lack(c.String())
	}
}

func (x *executor) play(c command) {
	name := rune(c.char)
	if name == '@' {
		name = x.macros.last
	}
	switch {
	case name == 0:
		x.refuse("No macro has been played yet")
		return
	case !isRegister(name):
		x.lack(c.String())
		return
	}
	x.macros.last = name
	r, ok := x.read(name)
	if !ok || r.Text == "" {
		return
	}
	if name == ':' {
		r.Text = ":" + r.Text + "\r"
	}
	size := playbackBytes + len(r.Text)
	if x.reserve("Playing that macro", size) {
		x.macros.stack = append(x.macros.stack, playback{keys: r.Text, times: c.times(), bytes: x.macros.stackBytes() + size})
	}
}
