package changes

import (
	"context"
	"fmt"
	"slices"

	"tted/buffer"
	"tted/internal/service"
	"tted/internal/service/call"
	"tted/internal/service/changes/api"
	"tted/internal/text/authors"
)

const (
	maxContext   = 1000
	maxLineChars = 2000 // A longer line is cut.
	// maxDiffLines is the most lines that one call sends.
	maxDiffLines = 1 << 20
)

var errLongDiff = fmt.Errorf("the diff is over the limit of %d lines; ask for one file at a time", maxDiffLines)

type diffCall = service.Call[api.DiffRequest, api.DiffPart]

func (h *Host) serveDiff(ctx context.Context, c diffCall) error {
	q, caller := c.Args, c.Caller()
	if q.At != nil && q.Path == "" || q.TakeBack && q.Filter.Author == "" {
		return service.Refusal("a position needs a path, and taking back needs a name")
	}
	filter, err := h.filterFor(caller, q.Filter)
	if err != nil {
		return err
	}
	w := &diffWriter{call: c, context: min(max(q.Context, 0), maxContext)}
	var shown *preview
	if q.TakeBack {
		shown = h.plans.add(caller.Site, filter.author)
		w.plan = shown.id
	}
	var next *diff // It is set under the lock, and sent without it.
	var failure error
	err = h.visit(ctx, q.Path, func(f *file, d *diff) {
		if q.At != nil && d.NoDiff == "" {
			first, last, err := f.linesAt(*q.At)
			if failure = err; err != nil {
				return
			}
			d.changes = slices.DeleteFunc(slices.Clone(d.changes), func(c authors.Change) bool { return !touches(c, first, last, d.text) })
		}
		var listed bool
		w.list.names = h.people.names()
		d.File, d.changes, listed = filter.narrow(d, w.list.names)
		if listed || q.Path != "" {
			next = d
		}
		w.goes = nil
		if shown != nil && listed && h.whyKept(f, d, caller) == "" {
			w.goes = func(l authors.Line) bool { return l.Only(filter.author) }
			shown.note(d, w.goes)
		}
	}, func() bool {
		d := next
		next = nil
		return d == nil || w.write(d)
	})
	switch {
	case failure != nil:
		return failure
	case w.lines > maxDiffLines:
		return errLongDiff
	}
	return err
}

// diffWriter cuts diffs into answers of a bounded size.
type diffWriter struct {
	call    diffCall
	context int
	plan    uint64
	goes    func(authors.Line) bool // It is nil if no line of the file goes.
	list    authorList

	part  api.DiffPart
	size  int // This is about the size of part.
	lines int // This counts the lines of the whole call.
	over  bool
}

// write sends one file, and reports whether the call goes on.
func (w *diffWriter) write(d *diff) bool {
	const hunkBytes = 64
	w.part, w.size = api.DiffPart{File: d.File, Plan: w.plan}, 0
	shown := 0 // The lines of the text before this one have been sent, or passed over.
	for _, c := range d.changes {
		if len(w.part.Hunks) == call.MaxElements || w.size > partBytes {
			w.flush()
		}
		ids := appendAuthors(nil, c)
		ids = ids[:min(len(ids), maxFileAuthors)]
		w.part.Hunks = append(w.part.Hunks, api.Hunk{Old: c.Old, New: c.New, Removed: c.Removed, Added: c.Added, Authors: w.list.indexes(ids)})
		w.size += hunkBytes + 2*len(ids)
		if !w.call.Args.NoText {
			from, to := d.unchangedAround(c)
			w.addContext(d.text, max(c.New-w.context, shown, from), c.New)
			for l := range linesOf(c) {
				w.addChanged(d, l)
			}
			shown = min(c.New+c.Added+w.context, to)
			w.addContext(d.text, c.New+c.Added, shown)
		}
		if w.over {
			return false
		}
	}
	w.flush()
	return !w.over
}

// unchangedAround returns the first unchanged line above a change, and the line after the last one
// below it. It goes by all the file's changes, so that one which a filter hides is not taken for context.
func (d *diff) unchangedAround(c authors.Change) (from, to int) {
	i, _ := slices.BinarySearchFunc(d.all, c.New, func(other authors.Change, line int) int { return other.New - line })
	if i > 0 {
		from = d.all[i-1].New + d.all[i-1].Added
	}
	if i+1 < len(d.all) {
		return from, d.all[i+1].New
	}
	to = d.text.Lines()
	if d.text.LineStart(to-1) == d.text.Len() {
		to-- // A final break starts no line.
	}
	return from, to
}

func (w *diffWriter) addContext(text *buffer.Buffer, from, to int) {
	for n := from; n < to; n++ {
		w.add(api.Line{Text: lineText(text, n)}, nil)
	}
}

func (w *diffWriter) addChanged(d *diff, l authors.Line) {
	line, text := api.Line{Kind: api.Added, Goes: w.goes != nil && w.goes(l)}, d.text
	if l.Removed {
		line.Kind, line.Replaced, text = api.Deleted, l.Paired, d.base
	}
	if !l.When.IsZero() {
		line.When = l.When.Unix()
	}
	line.Text = lineText(text, l.Number)
	w.add(line, l.Authors[max(len(l.Authors)-maxFileAuthors, 0):])
}

// add puts a line in the last hunk, or in one that continues it in the next part.
func (w *diffWriter) add(line api.Line, ids []authors.ID) {
	const lineBytes = 24
	w.lines++
	if w.over = w.over || w.lines > maxDiffLines; w.over {
		return
	}
	if last := w.part.Hunks[len(w.part.Hunks)-1]; len(last.Lines) == call.MaxElements || w.size > partBytes && len(last.Lines) > 0 {
		w.flush()
		w.part.Hunks = []api.Hunk{{Old: last.Old, New: last.New, Continues: true}}
	}
	line.Authors = w.list.indexes(ids)
	last := &w.part.Hunks[len(w.part.Hunks)-1]
	last.Lines = append(last.Lines, line)
	w.size += lineBytes + len(line.Text) + 2*len(ids)
}

func (w *diffWriter) flush() {
	w.part.Authors = w.list.take()
	w.over = w.over || !w.call.Answer(w.part)
	w.part.Hunks, w.size = nil, 0
}

func lineText(text *buffer.Buffer, line int) string {
	start := text.LineStart(line)
	return text.Slice(start, min(text.LineEnd(line), start+maxLineChars))
}
