package vim

import (
	"tted/editor/internal/quota"
	core "tted/editor/internal/text/vim"
)

// limitMemory makes a guest's registers and macros ask the guest's quota before they grow.
func (m *modes) limitMemory() {
	if share := m.editor.UI.Loop().Quota(); share != nil {
		m.machine.LimitMemory(func(total int) error { return share.Hold(quota.Registers, total) })
	}
}

// chargeMemory tells a guest's quota what the machine holds. It drops a recording that has
// outgrown the quota, or that would with a text that is about to be recorded.
func (m *modes) chargeMemory(coming string) {
	share := m.editor.UI.Loop().Quota()
	if share == nil {
		return
	}
	if m.machine.Recording() != 0 {
		if err := share.Hold(quota.Registers, m.machine.MemoryUse()+core.RecordingCost(coming)); err != nil {
			m.machine.DropRecording()
			m.editor.UI.Alert("recording", "the recording was dropped, as it would be "+err.Error())
		}
	}
	share.Note(quota.Registers, m.machine.MemoryUse())
}
