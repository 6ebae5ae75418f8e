package doc

import (
	"fmt"

	"tted/editor/internal/quota"
	"tted/internal/session"
	"tted/ttf"
)

// These constants estimate memory, in bytes.
const (
	copies     = 3 // Added text is held by the user's buffer, the confirmed buffer and the host.
	runBytes   = 256
	caretBytes = 96 // This includes the lists that tell others of the caret.
)

// reserve asks the user's quota for an edit.
func (d *Doc) reserve(op ttf.Op) error {
	share := d.loop.Quota()
	if share == nil {
		return nil
	}
	cost := runBytes
	for r := range op.Runs() {
		cost += runBytes + r.Len + copies*len(r.Text)
	}
	if err := share.Grow(quota.Edits, cost); err != nil {
		return fmt.Errorf("that edit would be %w", err)
	}
	return nil
}

// MemoryUse is about the memory that a user's work on some texts takes, in bytes.
type MemoryUse struct{ Text, Undo, Carets int }

// MemoryUse returns the memory that this user's work on d takes.
func (d *Doc) MemoryUse() MemoryUse {
	w := MemoryUse{Text: copies * d.added}
	if d.bulk.run != nil {
		w.Text += MaxEdit // This is the most that the edit's plan can take.
	}
	if s, ok := d.session.(session.Forgetter); ok {
		w.Undo = s.UndoSize()
	}
	for _, f := range d.observers {
		if m, ok := f.(*Mark); ok {
			w.Carets += caretBytes * (len(m.sels) - 1)
		}
	}
	return w
}

// Forget gives up undoing the oldest edits, and reports whether it could.
func (h *History) Forget() bool {
	s, ok := h.doc.session.(session.Forgetter)
	return ok && h.run == nil && s.ForgetUndo()
}
