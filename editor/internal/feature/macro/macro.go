// Package macro owns recording the user's keys and pastes, and playing them again.
package macro

import (
	tea "charm.land/bubbletea/v2"

	"tted/editor/internal/doc"
	"tted/editor/internal/feature"
	"tted/editor/internal/pane"
	"tted/editor/internal/ui"
	"tted/keymap"
)

// The most keys in a macro, and the most bytes pasted in one.
const (
	maxKeys  = 2000
	maxBytes = 1 << 20
)

// Recorder holds one macro.
type Recorder struct {
	ui        *ui.UI
	input     []tea.Msg
	whole     int // This much of input came before the action that is being typed.
	bytes     int
	recording bool
	playing   bool
}

// Register adds the actions that record and play.
func Register(e *feature.Editor) {
	r := &Recorder{ui: e.UI}
	e.Actions.Add(keymap.RecordMacro, func(*pane.Pane) { r.Record() })
	e.Actions.Add(keymap.PlayMacro, func(*pane.Pane) {
		e.InMacro = true
		r.Play(e.Replay)
	})
	e.Hooks.Settle.Add(func() { e.InMacro = r.recording || r.playing })
	e.Hooks.Input.Add(r.Note)
	e.Hooks.Notes.Add(func(theme *ui.Theme, _ *doc.Doc) []ui.Segment {
		return []ui.Segment{{Rank: ui.RankMode, Piece: ui.Piece{Text: ui.When(r.recording, "recording"), Pen: theme.Strong}}}
	})
}

// Note takes a key or a paste of some size, before it has its effect. A fresh one
// starts an action: it is not a second key, nor for a prompt.
func (r *Recorder) Note(msg tea.Msg, size int, fresh bool) {
	if !r.recording {
		return
	}
	if fresh {
		r.whole = len(r.input)
	}
	r.input, r.bytes = append(r.input, msg), r.bytes+size
	if len(r.input) > maxKeys || r.bytes > maxBytes {
		r.input, r.recording = nil, false
		r.ui.Alert("macro", "the macro was over the limit of 2,000 keys or 1 MiB, and was dropped")
	}
}

// Record starts a macro, or ends it.
func (r *Recorder) Record() {
	switch {
	case r.playing:
	case r.recording:
		r.input, r.recording = r.input[:r.whole], false
		r.ui.Say("recorded %s; %s plays them", ui.Count(len(r.input), "key", "keys"), r.ui.Hint(keymap.PlayMacro))
	default:
		*r = Recorder{ui: r.ui, recording: true}
		r.ui.Say("recording; %s stops", r.ui.Hint(keymap.RecordMacro))
	}
}

// Play gives each key to take, until that reports that the editor must wait for something.
func (r *Recorder) Play(take func(tea.Msg) (ready bool)) {
	switch {
	case r.playing:
		return
	case r.recording:
		r.Record()
	case len(r.input) == 0:
		r.ui.Say("there is no macro; %s records one", r.ui.Hint(keymap.RecordMacro))
	}
	r.playing = true
	defer func() { r.playing = false }()
	for i, msg := range r.input {
		ready := take(msg)
		if !ready && i+1 < len(r.input) {
			r.ui.Alert("macro", "the macro stopped at a step that takes a while")
			return
		}
	}
}
