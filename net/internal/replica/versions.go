package replica

import (
	"slices"

	"tted/buffer"
	"tted/internal/session"
	"tted/ttf"
)

// A Document's exported methods are public API, so tted's own packages reach these through a function.
func init() {
	session.VersionsOf = func(document any) session.Versioned { return versions{document.(*Document)} }
}

// versions is a document as a session.Versioned.
type versions struct{ doc *Document }

func (v versions) Anchor(now ttf.Pos) (seq uint64, pos ttf.Pos) {
	d := v.doc
	for _, op := range d.behind {
		now = op.Shift(now)
	}
	for _, op := range slices.Backward(d.site.Unconfirmed()) {
		now = op.Unshift(now)
	}
	return d.site.Seq(), now
}

func (v versions) Locate(seq uint64, from, to ttf.Pos) (nowFrom, nowTo ttf.Pos, state session.Located) {
	d := v.doc
	if seq > d.site.Seq() {
		return 0, 0, session.NotYet
	}
	older, newer := d.secured.after(seq), d.since.after(seq)
	if uint64(len(older)+len(newer)) != d.site.Seq()-seq {
		return 0, 0, session.TooOld
	}
	from = min(max(from, 0), maxPos)
	span := buffer.Selection{Anchor: from, Caret: min(max(to, from), maxPos)}
	for _, e := range older {
		span = span.Shift(e.Op)
	}
	for _, e := range newer {
		span = span.Shift(e.Op)
	}
	for _, op := range d.site.Unconfirmed() {
		span = span.Shift(op)
	}
	for _, op := range slices.Backward(d.behind) {
		span = buffer.Selection{Anchor: op.Unshift(span.Anchor), Caret: op.Unshift(span.Caret)}
	}
	end := d.text.ModelLen()
	return min(span.Anchor, end), min(span.Caret, end), session.Found
}

// maxPos bounds a position from the host, so that carrying it cannot overflow.
const maxPos = 1 << 48
