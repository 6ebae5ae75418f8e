package bars

import (
	"fmt"

	"tted/editor/internal/doc"
	"tted/editor/internal/ui"
	"tted/internal/session"
	"tted/keymap"
)

// Facts is what the last row may have to show.
type Facts struct {
	Status *session.Status
	// Waiting is the first key of a pair, while the second is awaited.
	Waiting  string
	Progress doc.Progress
	// Hint is a feature's text, and Panel says what the keys do while the panel has them.
	Hint  ui.Piece
	Panel string
	// Sidebar is the keys of the sidebar, while that has the focus.
	Sidebar []ui.KeyHint
	// Mode is the main keys of a mode, which show in place of the keymap's.
	Mode []ui.KeyHint
	// Project reports that other files can be opened, and Runs that the host has a command.
	Project, Runs bool
	// Remote reports that the user is an SSH guest, who cannot save a copy.
	Remote bool
}

// Hints returns the last row, while no layer has it. The most urgent fact shows, or else the main keys.
func Hints(paint ui.Painter, u *ui.UI, f Facts) string {
	s, t, message := f.Status, paint.Theme, u.Message()
	say := func(pen ui.Pen, format string, args ...any) string {
		text := paint.ShortenPaths(fmt.Sprintf(format, args...), paint.Width-2)
		return paint.Row(ui.Piece{Text: " " + text + " ", Pen: pen})
	}
	var plain ui.Pen
	offerCopy := ui.When(!f.Remote, ". "+u.Hint(keymap.SaveAs)+" saves a copy")
	switch {
	case f.Waiting != "":
		return say(t.Strong, "%s…", f.Waiting)
	case f.Progress.Text != "":
		return u.DrawProgress(paint, f.Progress.Text, f.Progress.Percent)
	case message.Bad:
		return say(t.Warn, "%s", message.Text)
	case message.Own:
		return say(plain, "%s", message.Text)
	case len(s.Knocks) > 0:
		return say(t.Warn, "%s is knocking; %s to answer", s.Knocks[0].Name, u.Hint(keymap.People))
	case f.Hint.Text != "" && f.Sidebar == nil:
		return say(f.Hint.Pen, "%s", f.Hint.Text)
	case message.Text != "":
		return say(plain, "%s", message.Text)
	case s.Ended:
		return say(plain, "%s%s", s.Offline, offerCopy)
	case s.Offline != "":
		return say(plain, "%s; reconnecting%s", s.Offline, offerCopy)
	case s.Warning != "":
		return say(t.Warn, "%s", s.Warning)
	case f.Sidebar != nil:
		return paint.KeyHints(f.Sidebar...)
	case f.Panel != "":
		return say(plain, "%s", f.Panel)
	case len(s.Clashes) > 0:
		return say(plain, "%s shows both versions of a clash", u.Hint(keymap.Clash))
	case s.Holding:
		return say(plain, "only you see your edits; %s publishes them", u.Hint(keymap.Hold))
	case f.Mode != nil:
		return paint.KeyHints(f.Mode...)
	}
	return keyHints(paint, u.Keys(), map[keymap.Action]bool{keymap.OpenFile: !f.Project, keymap.Run: !f.Runs})
}

type hint struct {
	action keymap.Action
	label  string
}

var hinted = []hint{
	{keymap.Save, "save"}, {keymap.Quit, "quit"}, {keymap.OpenFile, "open"}, {keymap.Run, "run"}, {keymap.People, "people"},
	{keymap.Palette, "commands"}, {keymap.Find, "find"}, {keymap.Undo, "undo"}, {keymap.Follow, "follow"}, {keymap.GoToLine, "line"},
}

func keyHints(paint ui.Painter, keys *keymap.Map, hidden map[keymap.Action]bool) string {
	var hints []ui.KeyHint
	for _, h := range hinted {
		if key := keys.Hint(h.action); key != "" && !hidden[h.action] {
			hints = append(hints, ui.KeyHint{Key: key, Label: h.label})
		}
	}
	return paint.KeyHints(hints...)
}
