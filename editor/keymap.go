package editor

import (
	"tted/editor/internal/keys"
	"tted/editor/internal/pane"
	"tted/editor/internal/ui"
	"tted/keymap"
)

// chooseKeymap opens a menu of the presets.
func (m *model) chooseKeymap(*pane.Pane) {
	m.UI.Open(&ui.Menu{Title: "Keymap", Filtered: true, Toggle: keymap.Keymap, Items: func() (items []ui.Item) {
		for _, preset := range keymap.Presets() {
			item := ui.Item{ID: preset, Label: preset, Do: func() { m.setKeymap(preset) }}
			if preset == m.UI.Keys().Preset() {
				item.Detail = "in use"
			}
			items = append(items, item)
		}
		return items
	}})
}

// setKeymap switches to a preset, and keeps the user's own bindings. A feature that
// depends on the preset reads it from UI.Keys.
func (m *model) setKeymap(preset string) {
	m.UI.SetKeys(m.UI.Keys().WithPreset(preset))
	m.keys = keys.NewReader(m.UI.Keys())
	m.UI.Say("%s keys, until you quit", preset)
}

// EscapeIsKey implements tty.Modal.
func (m *model) EscapeIsKey() bool { return m.UI.Keys().Preset() == "vim" }
