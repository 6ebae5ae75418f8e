package vim

import "unsafe"

const (
	keyBytes      = int(unsafe.Sizeof(Key(0)))
	inputBytes    = int(unsafe.Sizeof(input{}))
	playbackBytes = int(unsafe.Sizeof(playback{}))
)

// LimitMemory has the Machine call reserve before it fills a register or plays a macro, with the
// bytes that it would then hold in all. If reserve returns an error, the command is refused.
func (m *Machine) LimitMemory(reserve func(total int) error) { m.registers.reserve = reserve }

// MemoryUse returns about how many bytes the registers, the macros and the last insert hold.
// Text that is in two registers counts twice.
func (m *Machine) MemoryUse() int {
	total := len(m.registers.inserted) + len(m.registers.commandLine)
	for _, r := range m.registers.stored {
		total += len(r.Text)
	}
	total += len(m.macros.recorded)*keyBytes + m.macros.stackBytes()
	return total + (len(m.insertion.inputs)+len(m.last.inputs))*inputBytes
}

// RecordingCost returns the most bytes that recording a text adds, since each character may need a Ctrl+V.
func RecordingCost(text string) int { return 2 * keyBytes * len(text) }

// DropRecording ends a recording, and leaves its register as it was.
func (m *Machine) DropRecording() { m.macros.recording, m.macros.recorded = 0, nil }

// reserve asks for more bytes, and refuses the command if it cannot have them.
func (x *executor) reserve(what string, more int) bool {
	if x.registers.reserve == nil {
		return true
	}
	err := x.registers.reserve(x.MemoryUse() + more)
	if err != nil {
		x.refuse("%s would be %v", what, err)
	}
	return err == nil
}

// take returns a region's text for a register, and reports whether there is room to keep so many copies.
func (x *executor) take(r region, register rune, copies int) (contents Register, ok bool) {
	if register == '_' {
		return contents, true
	}
	const what = "Keeping that text"
	size := int(r.end - r.start)
	switch r.kind {
	case Blockwise: // A block's size is known only once its rows are cut out.
		contents = x.contents(r)
		return contents, x.reserve(what, copies*len(contents.Text))
	case Linewise:
		size = int(x.lineEnd(r.last)-x.lineStart(r.first)) + 1
	}
	if !x.reserve(what, copies*size) {
		return contents, false
	}
	return x.contents(r), true
}
