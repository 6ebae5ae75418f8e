// Package conflicts owns the conflict markers that git leaves in a file: finding them,
// colouring them, and choosing between their sides.
package conflicts

import (
	"slices"
	"sort"
	"time"

	"tted/buffer"
	"tted/editor/internal/doc"
	"tted/editor/internal/feature"
	"tted/editor/internal/pane"
	"tted/editor/internal/text/edit"
	"tted/editor/internal/text/syntax"
	"tted/editor/internal/ui"
	"tted/internal/session"
	"tted/keymap"
)

const (
	maxConflicts = 2000 // Any more are found once some of these are resolved.
	scanDelay    = 50 * time.Millisecond
	maxChecked   = 16 // An edit of more lines than this always starts a scan.
	perConflict  = 4  // Each conflict has this many markers in a file's mark.
)

// finder keeps the conflicts of the documents that have been shown.
type finder struct {
	*feature.Editor
	files map[*doc.Doc]*file
	wait  doc.Job // This is the scan that the user's key has started.

	chooser *chooser // This is the open menu, or nil.
}

// file is the conflicts of one document, as the last scan found them.
type file struct {
	doc     *doc.Doc
	job     doc.Job
	unwatch func()
	stale   bool // A scan is due.
	// editedInScan reports that the text has been edited since the last scan began.
	editedInScan bool

	opened bool      // The text has an opening marker, so any edit may matter.
	count  int       // This is the number of conflicts.
	lines  *doc.Mark // It has the lines of the markers.
}

// Register adds the colours and the count, and offers the conflicts to the key for clashes.
func Register(e *feature.Editor) {
	f := &finder{Editor: e, files: map[*doc.Doc]*file{}}
	e.ShowConflict = f.showNext
	e.Hooks.Start.Add(f.sync)
	e.Hooks.Settle.Add(f.sync)
	e.Hooks.Notes.Add(f.notes)
	e.Hooks.Activity.Add(func() session.Activity {
		return session.Activity{Doing: ui.When(f.wait.Running(), "finding the next conflict")}
	})
	e.Panes.Highlighters = slices.Insert(e.Panes.Highlighters, 0, f.highlights) // Matches and problems lie on top.
}

// sync starts the scans that are due, on another goroutine. A long edit would outdate one at once, so it waits for that.
func (f *finder) sync() {
	if f.chooser != nil && f.UI.Dialog() != f.chooser.menu {
		f.closeChooser()
	}
	for d, known := range f.files {
		if !slices.Contains(f.Tabs.Docs(), d) {
			known.job.Stop()
			known.unwatch()
			known.lines.Release()
			delete(f.files, d)
		}
	}
	for p := range f.Navigator.Tree().Shown() {
		d := p.Doc()
		if d.Blank() {
			continue
		}
		known := f.files[d]
		if known == nil {
			known = &file{doc: d, stale: true, lines: d.Mark(buffer.Selection{})}
			known.unwatch = d.Watch(known.edited)
			f.files[d] = known
		}
		if known.stale && !known.job.Running() && !d.Editing() {
			known.rescan()
		}
	}
}

// edited asks for a scan, unless the text had no opening marker and the edit has made none.
func (f *file) edited(first, kept buffer.Offset) {
	if f.stale {
		return
	}
	text := f.doc.Text()
	from, to := text.LineOf(first), text.LineOf(text.Len()-kept)
	f.stale = f.opened || to-from > maxChecked || first+kept == 0
	f.editedInScan = true
	for line := from; line <= to && !f.stale; line++ {
		m, ok := markerAt(text, line)
		f.stale = ok && m.sign == '<'
	}
}

func (f *file) rescan() {
	f.stale, f.editedInScan = false, false
	f.job.Start(f.doc, scanDelay, func(in doc.JobInput) doc.Finish {
		found, opened := scan(in.Ctx, in.Text, 0, maxConflicts)
		var lines []buffer.Selection
		for _, c := range found {
			for _, line := range [perConflict]int{c.open, c.base, c.middle, c.end} {
				lines = append(lines, selectLine(in.Text, line))
			}
		}
		return func(from *doc.Snapshot) {
			f.opened, f.count = opened, len(found)
			f.stale = f.stale || opened && f.editedInScan
			for i := range lines {
				lines[i] = from.Carry(lines[i])
			}
			f.lines.Set(append(lines, buffer.Selection{})...) // A mark is never empty.
		}
	})
}

// selectLine covers a line's characters, and none of the deleted ones before them.
func selectLine(text *buffer.Buffer, line int) buffer.Selection {
	return buffer.Selection{Anchor: text.ToModel(text.LineStart(line)+1) - 1, Caret: text.ToModel(text.LineEnd(line))}
}

// highlights gives the markers a background, and each side a colour.
func (f *finder) highlights(theme *ui.Theme, d *doc.Doc, from, to buffer.Offset) (all []pane.Highlight) {
	known := f.files[d]
	if known == nil {
		return nil
	}
	text, lines := d.Text(), known.lines.All()
	first := sort.Search(known.count, func(i int) bool { return text.ToView(lines[(i+1)*perConflict-1].Caret) >= from })
	for each := range slices.Chunk(lines[first*perConflict:known.count*perConflict], perConflict) {
		var marks [perConflict]pane.Highlight
		for i, line := range each {
			marks[i].From, marks[i].To = edit.Range(text, line)
			marks[i].Pen = theme.Warn
		}
		if marks[0].From > to {
			break
		}
		if marks[0].From == marks[0].To { // It has just been resolved.
			continue
		}
		for i, pen := range []ui.Pen{theme.Classes[syntax.Added], theme.Dim, theme.Classes[syntax.Function]} {
			all = append(all, pane.Highlight{From: marks[i].To + 1, To: marks[i+1].From - 1, Pen: pen})
		}
		all = append(all, marks[:]...)
	}
	return all
}

func (f *finder) notes(theme *ui.Theme, d *doc.Doc) []ui.Segment {
	known := f.files[d]
	if known == nil || known.count == 0 {
		return nil
	}
	text := " " + ui.Count(known.count, "conflict", "conflicts") + ": " + f.UI.Hint(keymap.Clash) + " "
	return []ui.Segment{{Rank: ui.RankMode, Piece: ui.Piece{Text: text, Pen: theme.Warn}}}
}
