package review

import (
	"slices"
	"strings"
	"time"

	"tted/editor/internal/ui"
	"tted/editor/internal/ui/diffview"
	"tted/internal/service/changes/api"
)

// convert turns the host's answers to a request into a diff for each file.
func convert(parts []api.DiffPart, request api.DiffRequest) (diffs []fileDiff) {
	for len(parts) > 0 {
		c := converter{request: request, fileDiff: fileDiff{file: parts[0].File, plan: parts[0].Plan}}
		for ; len(parts) > 0 && parts[0].File.Path == c.file.Path; parts = parts[1:] {
			for _, hunk := range parts[0].Hunks {
				c.addHunk(hunk, parts[0].Authors)
			}
		}
		c.diff = diffview.New(c.file.Path, c.hunks)
		if request.TakeBack {
			c.start = placeOfRow(c.diff, firstRowThatGoes(c.hunks))
		}
		diffs = append(diffs, c.fileDiff)
	}
	return diffs
}

// firstRowThatGoes returns the unified row of a preview's first line that would be taken back, or of
// its heading if that is close above. It is 0 if there is no such line.
func firstRowThatGoes(hunks []diffview.Hunk) int {
	heading := 0
	for _, h := range hunks {
		at := slices.IndexFunc(h.Lines, func(l diffview.Line) bool { return l.Kind != diffview.Context && !l.Faded })
		switch {
		case at > contextLines:
			return heading + 1 + at
		case at >= 0:
			return heading
		case len(h.Lines) > 0:
			heading += 1 + len(h.Lines)
		}
	}
	return 0
}

// placeOfRow finds a unified row. A view that has not been drawn is unified, and wraps no line.
func placeOfRow(diff *diffview.Diff, row int) diffview.Place {
	var view diffview.View
	view.Show(diff, diffview.Place{})
	view.Move(row)
	return view.Place()
}

// converter builds the diff of one file.
type converter struct {
	fileDiff
	request api.DiffRequest
	hunks   []diffview.Hunk

	// These describe the last hunk.
	latest  int64
	sharers []string // They also changed lines of the author's, which therefore stay.
}

func (c *converter) addHunk(from api.Hunk, authors []api.Author) {
	if !from.Continues || len(c.hunks) == 0 {
		before := max(slices.IndexFunc(from.Lines, func(l api.Line) bool { return l.Kind != 0 }), 0)
		hunk := diffview.Hunk{Old: max(from.Old-before, 0), New: max(from.New-before, 0)}
		for _, a := range pick(authors, from.Authors) {
			hunk.Authors = append(hunk.Authors, viewAuthor(a))
		}
		c.hunks, c.latest, c.sharers = append(c.hunks, hunk), 0, nil
	}
	hunk := &c.hunks[len(c.hunks)-1]
	for _, l := range from.Lines {
		line := diffview.Line{Text: l.Text}
		switch l.Kind {
		case api.Added:
			line.Kind = diffview.Added
		case api.Deleted:
			line.Kind = diffview.Removed
		default:
		}
		if c.request.TakeBack && line.Kind != diffview.Context {
			line.Label, line.Faded = c.judge(l, pick(authors, l.Authors)), !l.Goes
		}
		hunk.Lines = append(hunk.Lines, line)
		c.latest = max(c.latest, l.When)
	}
	hunk.Note = ui.When(c.latest > 0, timeOf(time.Unix(c.latest, 0), time.Now()))
	if len(c.sharers) > 0 {
		hunk.Note = "stays where " + strings.Join(c.sharers, " and ") + " also changed it"
	}
	if c.request.TakeBack && c.file.Kind == api.Deleted {
		hunk.Note = "a deleted file is not restored"
	}
}

// judge counts a changed line of a preview, and returns the word for what would happen to it.
// A line in which the author has no part gets no word.
func (c *converter) judge(l api.Line, authors []api.Author) string {
	count := 1
	if l.Replaced {
		count = 0 // Its replacement is counted, as it is in the host's answer.
	}
	if l.Goes {
		c.goes += count
		if l.Kind == api.Deleted {
			return "back"
		}
		return "goes"
	}
	if !slices.ContainsFunc(authors, func(a api.Author) bool { return a.Name == c.request.Filter.Author }) {
		return ""
	}
	c.stays += count
	for _, a := range authors {
		if a.Name != c.request.Filter.Author && !slices.Contains(c.sharers, a.Name) {
			c.sharers = append(c.sharers, a.Name)
		}
	}
	return ui.When(l.Kind == api.Added, "stays")
}

// pick returns the authors at some indexes, and leaves out an index that the host had no author for.
func pick(authors []api.Author, indexes []int) (picked []api.Author) {
	for _, i := range indexes {
		if i >= 0 && i < len(authors) {
			picked = append(picked, authors[i])
		}
	}
	return picked
}

// timeOf gives a time of day, which stays true while the screen is open, with the date unless that is today's.
func timeOf(when, now time.Time) string {
	if when.Format(time.DateOnly) == now.Format(time.DateOnly) {
		return when.Format("15:04")
	}
	return when.Format("2 Jan 15:04")
}
