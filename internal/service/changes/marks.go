package changes

import (
	"context"
	"errors"
	"fmt"
	"slices"
	"time"

	"tted/buffer"
	"tted/internal/service"
	"tted/internal/service/call"
	"tted/internal/service/changes/api"
	"tted/internal/text/authors"
)

// maxMarks is the most marks that a file's gutter is sent.
const maxMarks = 50_000

// marksRest is the least time between two lists of marks.
const marksRest = 25 * time.Millisecond

var errNotOpen = errors.New("that file is not open, or is not shared")

// lineMark is an api.Mark in lines, which more typing on them does not change.
type lineMark struct {
	kind        api.Kind
	first, last int
	author      authors.ID
	continues   bool
}

// marksOf returns the marks for some changes to a text.
func marksOf(changes []authors.Change, text *buffer.Buffer) (marks []lineMark) {
	for _, c := range changes {
		deletions, replaces := deletionsIn(c, text)
		kind := api.Added
		if replaces {
			kind = api.Changed
		}
		end := c.New + len(c.NewLines)
		begun := len(marks)
		for line := c.New; line <= end; line++ {
			continues := len(marks) > begun
			if removed, found := deletions[line]; found {
				marks = append(marks, lineMark{api.Deleted, line, line, removed.Latest(), continues})
				continue
			}
			if line == end {
				break
			}
			author := c.NewLines[line-c.New].Latest()
			if last := len(marks) - 1; continues && marks[last].kind == kind && marks[last].author == author {
				marks[last].last++
			} else {
				marks = append(marks, lineMark{kind, line, line, author, continues})
			}
		}
	}
	return marks
}

// deletionsIn maps each line that gets a Deleted mark to the newest removed line that it stands for.
// A removed line needs no mark if its author has an added line in its place or beside it, and
// replaces reports whether there is such a one.
func deletionsIn(c authors.Change, text *buffer.Buffer) (deletions map[int]authors.Line, replaces bool) {
	end := c.New + len(c.NewLines)
	wrote := func(id authors.ID, line int) bool {
		return c.New <= line && line < end && c.NewLines[line-c.New].Latest() == id
	}
	for _, l := range c.OldLines {
		if l.Paired || wrote(l.Latest(), l.At-1) || wrote(l.Latest(), l.At) {
			replaces = true
			continue
		}
		// A line shows one mark, so a deletion takes the place of that of the line after it. To leave
		// the change's last line its own, the deletion goes below that line if there is room.
		line := min(max(l.At, c.New), end)
		if len(c.NewLines) > 0 && line >= end-1 {
			line = min(end, text.Lines()-1)
		}
		if deletions == nil {
			deletions = map[int]authors.Line{}
		}
		if newest, found := deletions[line]; !found || l.When.After(newest.When) {
			deletions[line] = l
		}
	}
	return deletions, replaces
}

// marksWatch is one call of api.Marks.
type marksWatch struct {
	call   service.Call[api.MarksRequest, api.MarksPart]
	diff   *diff // This is the one that was last looked at.
	marks  []lineMark
	noDiff string
}

func (h *Host) serveMarks(ctx context.Context, c service.Call[api.MarksRequest, api.MarksPart]) error {
	h.lock()
	f := h.files.byPath[c.Args.Path]
	h.mu.Unlock()
	if f == nil {
		return service.Refusal(errNotOpen.Error())
	}
	w := marksWatch{call: c}
	for {
		hidden := f.document.Info().Hidden
		h.lock()
		open := h.files.open[f.document] == f
		var err error
		if open && !hidden && (w.diff == nil || f.text == nil || time.Since(f.checked) > pollEvery/2) {
			err = h.files.load(ctx, f)
			f.noticePurge()
		}
		began := time.Now()
		d, names, changed := f.currentDiff(), h.people.names(), h.changed
		h.mu.Unlock()
		if hidden && w.diff == nil || !open {
			return errNotOpen
		}
		if hidden || d != w.diff && !h.shares(d.Path) {
			d = &diff{File: api.File{NoDiff: "it is not shared"}, seq: d.seq}
		} else if err != nil && d.text == nil {
			d = &diff{File: api.File{NoDiff: c.Redact(err)}, seq: d.seq}
		}
		rest := max(marksRest, restShare*time.Since(began))
		if !w.update(d, names) || !pause(ctx, rest, changed) {
			return nil
		}
	}
}

func (h *Host) shares(path string) bool {
	_, err := h.project.Resolve(path)
	return err == nil
}

// update sends a diff's marks if they are not those that the caller has.
func (w *marksWatch) update(d *diff, names names) bool {
	if d == w.diff {
		return true
	}
	marks, noDiff := marksOf(d.changes, d.text), d.NoDiff
	if len(marks) > maxMarks {
		marks, noDiff = nil, fmt.Sprintf("it has over %d changes", maxMarks)
	}
	same := w.diff != nil && noDiff == w.noDiff && slices.Equal(marks, w.marks)
	w.diff, w.marks, w.noDiff = d, marks, noDiff
	if same {
		return true
	}
	for {
		part, list := api.MarksPart{Seq: d.seq, NoDiff: noDiff}, authorList{names: names}
		count := min(len(marks), call.MaxElements)
		for _, m := range marks[:count] {
			mark := api.Mark{Kind: m.kind, Author: list.index(m.author), Continues: m.continues}
			mark.From = d.text.ToModel(d.text.LineStart(m.first))
			mark.To = mark.From
			if m.kind != api.Deleted {
				mark.To = d.text.ToModel(d.text.LineEnd(m.last))
			}
			part.Marks = append(part.Marks, mark)
		}
		marks = marks[count:]
		part.Authors, part.Last = list.take(), len(marks) == 0
		if sent := w.call.Answer(part); !sent || part.Last {
			return sent
		}
	}
}
