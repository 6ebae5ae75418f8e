package buffer

import "slices"

// Size returns about how many bytes undo and redo keep.
func (h *History) Size() int {
	const stepBytes = 320
	return h.undo.bytes + h.redo.bytes + h.cut.redo.bytes + stepBytes*(len(h.undo.steps)+len(h.redo.steps))
}

// Forget gives up undoing the older half of the edits, but never the latest, and
// reports whether there were any. It must not be called between the turns of an undo.
func (h *History) Forget() bool {
	k := &h.undo
	h.cut = cutShort{}
	latest := len(k.steps) - 1
	for latest > 0 && k.steps[latest].joined {
		latest--
	}
	if latest <= 0 {
		return false
	}
	n := (latest + 1) / 2
	for k.steps[n].joined {
		n++
	}
	for i := range n {
		k.bytes -= k.steps[i].size()
	}
	k.steps = slices.Delete(k.steps, 0, n)
	return true
}
