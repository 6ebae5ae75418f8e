package ttf

import (
	"slices"
	"strings"
)

// Builder makes one operation from many runs. The zero value is ready to use.
type Builder struct {
	runs   []Run
	pieces []string // the last run's text, when it was joined from several
}

// Grow makes room for n more runs.
func (b *Builder) Grow(n int) { b.runs = slices.Grow(b.runs, n) }

// Add appends a run. It panics if the run starts before the last one's End.
func (b *Builder) Add(r Run) {
	if r.New && r.Depth > 0 {
		r.Text = ""
	}
	if r.Len <= 0 || !r.New && r.Depth == 0 && r.Text == "" {
		return
	}
	if len(b.runs) > 0 {
		last := &b.runs[len(b.runs)-1]
		if r.At < last.End() {
			panic("ttf: runs added out of order")
		}
		if r.At == last.End() && r.New == last.New && r.Depth == last.Depth && (r.Text == "") == (last.Text == "") {
			last.Len += r.Len
			if r.Text != "" {
				if len(b.pieces) == 0 {
					b.pieces = append(b.pieces, last.Text)
				}
				b.pieces = append(b.pieces, r.Text)
			}
			return
		}
	}
	b.join()
	if len(b.runs) == cap(b.runs) {
		b.Grow(len(b.runs)) // append would copy a long list five times over
	}
	b.runs = append(b.runs, r)
}

func (b *Builder) join() {
	if len(b.pieces) > 0 {
		b.runs[len(b.runs)-1].Text = strings.Join(b.pieces, "")
		b.pieces = b.pieces[:0]
	}
}

// Op returns what was added, as the site's operation, and empties the Builder.
func (b *Builder) Op(site Site) Op {
	b.join()
	op := opOf(b.runs, site)
	b.runs = nil
	return op
}

// reader hands out the runs of an operation, whole or in part.
type reader struct {
	Run  // what is left of the current run; Len is 0 at the end
	rest []Run
}

func read(o Op) reader { return reader{o.first, o.rest} }

func (r *reader) more() bool { return r.Len > 0 }

// take removes up to n characters from the current run.
func (r *reader) take(n int) (head Run) {
	if n >= r.Len {
		head = r.Run
		r.Run = Run{}
		if len(r.rest) > 0 {
			r.Run, r.rest = r.rest[0], r.rest[1:]
		}
		return head
	}
	head, r.Run = r.Cut(n)
	return head
}

// takeBefore removes the current run, stopping short of the character at limit.
func (r *reader) takeBefore(limit Pos) Run {
	if r.New {
		return r.take(r.Len)
	}
	return r.take(int(limit - r.At))
}

// start returns where the current run begins, or a position past any document.
func (r *reader) start() Pos {
	if r.more() {
		return r.At
	}
	return beyond
}

// beyond is past every position, yet safe to add a document's length to.
const beyond Pos = 1 << 61

func (r Run) moved(by Pos) Run {
	r.At += by
	return r
}
