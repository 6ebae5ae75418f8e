package changes

import (
	"context"
	"errors"
	"fmt"
	"slices"
	"time"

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

// marksOf returns the marks for some changes. An added line is Changed if it takes the place of removed ones.
func marksOf(changes []authors.Change) (marks []lineMark) {
	for _, c := range changes {
		if len(c.NewLines) == 0 {
			newest := slices.MaxFunc(c.OldLines, func(a, b authors.Line) int { return a.When.Compare(b.When) })
			marks = append(marks, lineMark{kind: api.Deleted, first: c.New, last: c.New, author: newest.Latest()})
			continue
		}
		kind := api.Added
		if len(c.OldLines) > 0 {
			kind = api.Changed
		}
		for i, l := range c.NewLines {
			if i > 0 && marks[len(marks)-1].author == l.Latest() {
				marks[len(marks)-1].last++
			} else {
				marks = append(marks, lineMark{kind, c.New + i, c.New + i, l.Latest(), i > 0})
			}
		}
	}
	return marks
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
	marks, noDiff := marksOf(d.changes), d.NoDiff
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
