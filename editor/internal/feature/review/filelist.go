package review

import (
	"fmt"
	"slices"
	"strings"

	"tted/editor/internal/ui"
	"tted/internal/service/changes/api"
)

// fileList is files in the order of their paths, of which one is chosen. It draws only the rows that show.
type fileList struct {
	all            []api.File
	added, removed int // These count the lines of all the files.
	// tally, if it is set, returns the text that shows in place of a file's authors and counts.
	tally func(index int) string

	chosenPath string
	at         int
	offset     int // This is the first row that shows.
}

// set replaces the files. The choice stays on its file and on its row of the screen, and follows a rename.
func (l *fileList) set(files []api.File) {
	at := slices.IndexFunc(files, func(f api.File) bool { return f.Path == l.chosenPath })
	if at < 0 && l.chosenPath != "" {
		at = slices.IndexFunc(files, func(f api.File) bool { return f.From == l.chosenPath })
	}
	if at < 0 {
		at = l.at
	}
	l.all, l.added, l.removed = files, 0, 0
	for _, file := range files {
		l.added += file.Added
		l.removed += file.Removed
	}
	l.offset += at - l.at
	l.choose(at)
}

// choose goes to a file, or to the nearest end of the list. It reports whether that is another than before.
func (l *fileList) choose(at int) bool {
	was := l.at
	l.at = max(min(at, len(l.all)-1), 0)
	if len(l.all) > 0 {
		l.chosenPath = l.all[l.at].Path
	}
	return l.at != was
}

// chosen returns nil if there are no files.
func (l *fileList) chosen() *api.File {
	if len(l.all) == 0 {
		return nil
	}
	return &l.all[l.at]
}

func (l *fileList) draw(p ui.Painter, height int, focused bool) []string {
	l.offset = max(min(max(l.offset, l.at+1-height), l.at, len(l.all)-height), 0)
	rows := make([]string, height)
	shown := l.all[l.offset:min(l.offset+height, len(l.all))]
	countWidth := 0
	for _, file := range shown {
		countWidth = max(countWidth, p.Measure(counts(p.Theme, file)...))
	}
	for y, file := range shown {
		right := authorsAndCounts(p, file, countWidth)
		if l.tally != nil {
			right = []ui.Piece{{Text: " " + l.tally(l.offset+y) + " "}}
		}
		rows[y] = fileRow(p, file, right, l.offset+y == l.at, focused)
	}
	return rows
}

func fileRow(p ui.Painter, file api.File, right []ui.Piece, chosen, focused bool) string {
	t := p.Theme
	letter := ui.Piece{Text: "M ", Pen: t.Accent}
	switch file.Kind {
	case api.Added:
		letter = ui.Piece{Text: "A ", Pen: t.Added.Sign}
	case api.Deleted:
		letter = ui.Piece{Text: "D ", Pen: t.Removed.Sign}
	case api.Renamed:
		letter.Text = "R "
	case api.Changed:
	}
	left := []ui.Piece{{Text: "   "}, letter, {}, {}, {Text: ui.When(file.Unsaved, " [+]")}}
	path := p.Tail(file.Path, max(p.Width-p.Measure(left...)-p.Measure(right...), 1))
	slash := strings.LastIndexByte(path, '/') + 1
	left[2], left[3] = ui.Piece{Text: path[:slash], Pen: t.Dim}, ui.Piece{Text: path[slash:]}
	if !chosen {
		return p.Spread(ui.Pen{}, left, right)
	}
	left[0].Text, left[3].Pen = " › ", t.Strong
	if !focused {
		return p.Spread(ui.Pen{}, left, right)
	}
	for _, pieces := range [][]ui.Piece{left, right} {
		for i := range pieces {
			pieces[i].Pen = ui.Pen{} // Their colours would be hard to read on the highlight.
		}
	}
	return p.Spread(t.Selection, left, right)
}

// authorsAndCounts returns as many authors as fit in a third of the row, and then the counts in a column.
func authorsAndCounts(p ui.Painter, file api.File, countWidth int) (pieces []ui.Piece) {
	room := p.Width / 3
	for i, a := range file.Authors {
		name := viewAuthor(a).Piece(p.Theme)
		name.Text = " " + p.Fit(name.Text, room-1)
		if i > 0 && p.Measure(pieces...)+p.Measure(name) > room {
			pieces = append(pieces, ui.Piece{Text: " …", Pen: p.Theme.Dim})
			break
		}
		pieces = append(pieces, name)
	}
	numbers := counts(p.Theme, file)
	pieces = append(pieces, ui.Piece{Text: strings.Repeat(" ", 1+countWidth-p.Measure(numbers...))})
	return append(append(pieces, numbers...), ui.Piece{Text: " "})
}

func counts(t *ui.Theme, file api.File) []ui.Piece {
	if file.NoDiff != "" {
		return []ui.Piece{{Text: " no diff", Pen: t.Dim}}
	}
	return []ui.Piece{
		{Text: ui.When(file.Added > 0, fmt.Sprint(" +", file.Added)), Pen: t.Added.Sign},
		{Text: ui.When(file.Removed > 0, fmt.Sprint(" -", file.Removed)), Pen: t.Removed.Sign},
	}
}
