package bars

import (
	"fmt"

	"tted/editor/internal/ui"
	"tted/internal/session"
	"tted/keymap"
)

var firstSteps = []hint{
	{keymap.OpenFile, "open a file"}, {keymap.Tree, "show the file tree"}, {keymap.NewFile, "start a new file"},
	{keymap.SearchProject, "search the project"}, {keymap.People, "people and invites"}, {keymap.Jump, "go to someone"}, {keymap.Quit, "quit"},
}

// Blank returns what shows in place of a text while no file is open.
func Blank(paint ui.Painter, u *ui.UI, project session.Project, height int) []string {
	count := ui.When(project.Files > 0, ui.Count(project.Files, "file", "files"))
	rows := []string{"", paint.Row(ui.Piece{Text: "  " + project.Name + "  ", Pen: paint.Theme.Strong}, ui.Piece{Text: count}), ""}
	for _, h := range firstSteps {
		rows = append(rows, paint.Row(ui.Piece{Text: fmt.Sprintf("  %-14s ", u.Hint(h.action)), Pen: paint.Theme.Accent}, ui.Piece{Text: h.label, Pen: paint.Theme.Dim}))
	}
	return append(rows, make([]string, height)...)[:height]
}
