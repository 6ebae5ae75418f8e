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

// step is one key or paste.
type step struct {
	msg     tea.Msg
	answers bool // A dialog was open when it was recorded.
}

// Recorder holds one macro.
type Recorder struct {
	ui        *ui.UI
	input     []step
	whole     int // This much of input came before the action that is being typed.
	bytes     int
	recording bool
	playing   bool
}

// Register adds the actions that record and play.
func Register(e *feature.Editor) {
	r := &Recorder{ui: e.UI}
	e.Actions.Add(keymap.RecordMacro, func(*pane.Pane) { r.Record() })
	e.Actions.Add(keymap.PlayMacro, func(*pane.Pane) { r.Play(e.Busy) })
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
	r.input, r.bytes = append(r.input, step{msg, r.ui.Dialog() != nil}), r.bytes+size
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

// Play starts the macro. Each step waits until the editor is no longer busy with the one
// before, and the first that fails is the last.
func (r *Recorder) Play(busy func() bool) {
	switch {
	case r.playing:
		return
	case r.recording:
		r.Record()
	case len(r.input) == 0:
		r.ui.Say("there is no macro; %s records one", r.ui.Hint(keymap.RecordMacro))
	}
	r.playing = true
	played, failures := 0, r.ui.Failures()
	r.ui.TypeAhead().Play(func() (tea.Msg, bool) {
		switch {
		case r.ui.Failures() != failures:
			r.stop(played, r.ui.Message().Text)
		case played == len(r.input):
			r.playing = false
		case busy():
		case r.input[played].answers && r.ui.Dialog() == nil:
			r.stop(played+1, "nothing asks for that answer")
		case !r.input[played].answers && r.ui.Dialog() != nil:
			r.playing = false
			r.ui.Complain("the macro stopped at key %d of %d, as it has no answer to this", played+1, len(r.input))
		default:
			played++
			return r.input[played-1].msg, false
		}
		return nil, !r.playing
	})
}

// stop ends the playing at a step that failed, and closes any dialog that was left half answered.
func (r *Recorder) stop(at int, why string) {
	r.playing = false
	if at > 0 && r.input[at-1].answers {
		r.ui.Show(nil)
	}
	r.ui.Complain("the macro stopped at key %d of %d%s", at, len(r.input), ui.When(why != "", ": "+why))
}
