// Package mirror owns what an outside editor has of a shared text: the two counts of
// revisions, and the edits that cross on their way to and from it. It is pure.
//
// The editor does no transforming. It numbers its own edits, and drops any of ours that
// was made before we knew of them all. So each edit that it sends settles everything
// sent to it so far: the first few were applied, as its revision says, and the rest were
// or will be dropped. Those are transformed against its edit, and sent again.
package mirror

import (
	"fmt"
	"math"
	"slices"

	"tted/buffer"
	"tted/ttf"
)

// The two authors in a Mirror's own model. At one place the editor's insert stays left,
// where its user is typing.
const (
	editor ttf.Site = 1
	others ttf.Site = math.MaxUint32
)

// An editor that only watches confirms nothing. Past both of these bounds, the oldest
// edit that was sent is taken to have been applied.
const (
	maxSentBytes = 8 << 20
	minSent      = 64
)

// Mirror is one file in one editor. Its three texts share a model, which is not the
// session's: only view positions pass in and out.
type Mirror struct {
	seen   *buffer.Buffer // This is the editor's text as of its last edit.
	sent   []ttf.Op       // These edits were sent since then, and each is one revision.
	told   *buffer.Buffer // This is seen with the sent edits applied.
	unsent ttf.Chain
	text   *buffer.Buffer // This is the shared text: told with the unsent edit applied.

	applied   int // This counts our edits that seen includes.
	edits     int // This counts the editor's own edits.
	sentBytes int
	mostLines int // The editor has never had more lines than this.
	breaks    breaks
	phantom   bool // The editor may count a final line break that the text lacks. See ending.go.

	echoes *echoes // It is nil unless the editor is VS Code. See echo.go.
}

// New returns a mirror of the content that an editor opened. If the content has no line break, the
// second argument says whether the editor writes CRLF.
func New(content string, crlf bool) *Mirror {
	m := &Mirror{breaks: breaks{crlf: crlf}.after(content, true)}
	m.seen = buffer.New(m.breaks.read(content))
	m.told, m.text = m.seen.Snapshot(), m.seen.Snapshot()
	return m
}

// Text returns the text that the editor will have once it has caught up. It is for reading.
func (m *Mirror) Text() *buffer.Buffer { return m.text }

// Change notes changes to Text that the editor did not make.
func (m *Mirror) Change(changes []buffer.Change) {
	op := m.text.Plan(others, changes...)
	apply(m.text, op)
	m.unsent = m.unsent.Append(op)
}

// Become notes that the shared text is now this one, whatever happened on the way.
func (m *Mirror) Become(text *buffer.Buffer) { m.Change(Difference(m.text, text)) }

// Behind reports whether there is something for Next.
func (m *Mirror) Behind() bool { return len(m.unsent) > 0 }

// Next returns the edit that brings the editor up to Text, if it needs one, and the
// editor's revision that this is for. The caller must send it.
func (m *Mirror) Next(inFront bool) (revision int, delta Delta) {
	op := m.unsent.Op()
	changes := ChangesOf(m.told, op)
	if len(changes) == 0 { // The edit only adds deleted text, so it can join the previous revision.
		m.unsent = nil
		apply(m.told, op)
		if last := len(m.sent) - 1; last >= 0 {
			m.sentBytes -= weight(m.sent[last])
			m.sent[last] = ttf.Compose(m.sent[last], op)
			m.sentBytes += weight(m.sent[last])
		} else {
			apply(m.seen, op)
		}
		return m.edits, nil
	}
	changes, phantom := spareEnding(m.told, changes, inFront)
	m.phantom = m.phantom || phantom
	for _, c := range changes {
		delta = append(delta, Replacement{RangeOf(m.told, c.From, c.To), m.breaks.write(c.Text)})
	}
	if m.echoes != nil {
		m.echoes.remember(sentEdit{m.applied + len(m.sent) + 1, m.told.Snapshot(), changes, delta})
	}
	m.mostLines = max(m.mostLines, m.told.Lines())
	apply(m.told, op)
	m.sent, m.sentBytes, m.unsent = append(m.sent, op), m.sentBytes+weight(op), nil
	for m.sentBytes > maxSentBytes && len(m.sent) > minSent {
		apply(m.seen, m.sent[0])
		m.sentBytes -= weight(m.sent[0])
		m.sent[0] = ttf.Op{}
		m.sent, m.applied = m.sent[1:], m.applied+1
	}
	return m.edits, delta
}

// weight estimates the memory that a sent edit takes.
func weight(op ttf.Op) int { return 64 + op.Size() }

// Edit takes an edit that the editor made once it had applied so many of ours. It returns
// what that did to Text, and what would take it back. On an error nothing has changed.
func (m *Mirror) Edit(revision int, delta Delta) (changes, back []buffer.Change, err error) {
	if revision < m.applied || revision-m.applied > len(m.sent) {
		return nil, nil, fmt.Errorf("the edit is for revision %d, but the editor must be at %d to %d", revision, m.applied, m.applied+len(m.sent))
	}
	if m.echoes != nil {
		return m.editOrEcho(revision, delta)
	}
	return m.edit(revision, delta)
}

// edit takes a delta as the user's. The revision has been checked.
func (m *Mirror) edit(revision int, delta Delta) (changes, back []buffer.Change, err error) {
	taken := revision - m.applied
	seen := m.told.Snapshot()
	if taken < len(m.sent) {
		seen = m.seen.Snapshot()
		for _, op := range m.sent[:taken] {
			apply(seen, op)
		}
	}
	made, breaks, err := m.read(seen, delta)
	if err != nil {
		return nil, nil, err
	}
	m.breaks = breaks
	changes, back = m.settle(revision, seen, made)
	return changes, back, nil
}

// settle counts an edit that the editor made to seen, which is its text at a revision.
func (m *Mirror) settle(revision int, seen *buffer.Buffer, made []buffer.Change) (changes, back []buffer.Change) {
	var dropped ttf.Chain
	for _, op := range slices.Concat(m.sent[revision-m.applied:], m.unsent) {
		dropped = dropped.Append(op)
	}
	op := seen.Plan(editor, made...)
	apply(seen, op)
	op, again := ttf.Transform(op, dropped.Op())

	changes = ChangesOf(m.text, op)
	back = inverse(m.text, changes)
	apply(m.text, op)
	m.seen, m.told = seen, seen.Snapshot()
	m.sent, m.sentBytes, m.unsent = nil, 0, ttf.Chain(nil).Append(again)
	m.applied, m.edits = revision, m.edits+1
	return changes, back
}

// Locate returns where a position of the editor's is in Text. A cursor names no revision,
// so one that is past the end of its line, or a little late, goes to the nearest place.
func (m *Mirror) Locate(p Position) (buffer.Offset, error) {
	if p.Line > max(m.told.Lines(), m.mostLines) {
		return 0, pastTheEnd(p)
	}
	start := m.told.LineStart(p.Line)
	at := m.told.ToModel(start + min(buffer.Offset(p.Character), m.told.LineEnd(p.Line)-start))
	for _, op := range m.unsent {
		at = op.Shift(at)
	}
	return m.text.ToView(at), nil
}

// apply applies an operation that cannot fail, because it was planned on the text or transformed to
// fit it.
func apply(text *buffer.Buffer, op ttf.Op) {
	if err := text.Apply(op); err != nil {
		panic(err)
	}
}
