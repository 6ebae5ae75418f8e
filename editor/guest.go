package editor

import (
	"cmp"
	"runtime"
	"slices"
	"time"

	tea "charm.land/bubbletea/v2"

	"tted/editor/internal/doc"
	"tted/editor/internal/quota"
	"tted/editor/internal/tty"
)

// guests is what the Remote terminals of this process share.
var guests = quota.NewPool(quota.Limits{Each: 512 << 20, All: 1 << 30, Undo: 192 << 20}, runtime.GOMAXPROCS(0))

// chargeTime counts the time since chargedAt against a guest, who may then have to wait. If the
// guest has gone meanwhile, the editor quits.
func (m *model) chargeTime() {
	if share := m.loop.Quota(); share != nil {
		stays := share.Spend(time.Since(m.chargedAt))
		m.chargedAt = time.Now()
		m.quitting = m.quitting || !stays
	}
}

// chargeMemory tells a guest's quota what its files hold after a message, and cuts back
// what has outgrown it.
func (m *model) chargeMemory() {
	share := m.loop.Quota()
	if share == nil {
		return
	}
	w := m.Tabs.MemoryUse()
	for w.Undo > share.UndoLimit() && m.forgetUndo() {
		w = m.Tabs.MemoryUse()
		m.UI.Alert("undo", "your oldest edits can no longer be undone: a guest over SSH keeps "+quota.MiB(share.UndoLimit())+" of undo")
	}
	share.Note(quota.Edits, w.Text+w.Undo)
	if err := share.Hold(quota.Carets, w.Carets); err != nil {
		m.pane().KeepMain()
		m.UI.Complain("those carets would be %v", err)
		share.Note(quota.Carets, m.Tabs.MemoryUse().Carets)
	}
	if !m.UI.TypeAhead().Holding() {
		share.Note(quota.Waiting, 0)
	}
}

// forgetUndo forgets the oldest undo of the file that has the most, and reports whether there was
// any to forget.
func (m *model) forgetUndo() bool {
	docs := slices.SortedFunc(slices.Values(m.Tabs.Docs()), func(a, b *doc.Doc) int { return cmp.Compare(b.MemoryUse().Undo, a.MemoryUse().Undo) })
	return slices.ContainsFunc(docs, func(d *doc.Doc) bool { return d.History().Forget() })
}

// keepPaste buffers a paste of some size if a file is opening, and reports whether it did.
func (m *model) keepPaste(msg tea.Msg, size int) bool {
	if !m.UI.TypeAhead().Holding() {
		return false
	}
	if err := m.loop.Quota().Grow(quota.Waiting, size); err != nil {
		msg = tty.Paste{TooLong: true, Why: err}
	}
	return m.UI.TypeAhead().Keep(msg)
}
