package editor

import (
	"slices"
	"testing"

	"tted/editor/internal/feature"
	"tted/editor/internal/keys"
	"tted/editor/internal/pane"
	"tted/editor/internal/text/edit"
	"tted/editor/internal/ui"
	"tted/keymap"
)

// suggestion is a small feature in the manner of completion. Its popup opens after a dot.
// It takes Enter and Esc, and lets every other key through.
type suggestion struct{ *feature.Editor }

func registerSuggestion(e *feature.Editor) {
	e.Hooks.Settle.Add(func() {
		if p := e.Navigator.Pane(); p.Text().Slice(p.Caret()-1, p.Caret()) == "." {
			e.UI.Push(suggestion{e})
		}
	})
}

func (s suggestion) HandlePaste(string) bool { return false }

func (s suggestion) HandleKey(u *ui.UI, press keys.Press) bool {
	if press.Action == keymap.Newline {
		p := s.Navigator.Pane()
		_ = p.Apply(edit.Insert(p.Input(), "ln"), pane.Alone)
	}
	taken := press.Action == keymap.Newline || press.Cancels()
	if taken {
		u.Remove(s)
	}
	return taken
}

func (s suggestion) Draw(_ *ui.UI, p ui.Painter, area ui.Area) ui.Drawn {
	return ui.Drawn{Popups: []ui.Popup{area.AtCaret(p, 7, []string{"Println"})}, Cursor: area.Caret}
}

func TestAFeaturesPopupLetsTypingThrough(t *testing.T) {
	standard := features
	features = append(slices.Clone(features), registerSuggestion)
	t.Cleanup(func() { features = standard })

	s := open(t, "a.txt", "").press("fmt.Prinx<backspace>t")
	s.has("fmt.Print|")
	s.shows("Println", "Ctrl+S")
	s.press("<ctrl+f>z<esc>").shows("Println")
	s.press("<enter><enter>").has("fmt.Println\n|")
	s.press("<ctrl+a>x.y<esc>").shows("!Println")
}
