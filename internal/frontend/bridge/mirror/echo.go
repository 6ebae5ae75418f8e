package mirror

import (
	"slices"

	"tted/buffer"
	"tted/ttf"
)

// VS Code can let a key in after it has accepted an edit of ours, and before it applies
// that. Our edit then lands at its old line and column, in a text that the key has changed.
// The extension counts it as applied, but does not recognise the result. So it sends, in one
// burst, the key as if that had come second, and then our edit as its user's: the echo.
//
// The key is taken at its word, since nothing yet marks it. The echo then reveals the true
// order, and both the shared text and the editor's are corrected.

// These bound how many of our edits, and how many keys, are remembered for an echo.
const (
	maxRecent = 8
	maxKeys   = 64
)

// sentEdit is an edit of ours that may yet be echoed.
type sentEdit struct {
	revision int // The editor is at this revision once it has applied the edit.
	before   *buffer.Buffer
	changes  []buffer.Change
	delta    Delta
}

// echoes holds the state that is needed to recognise an echo.
type echoes struct {
	recent []sentEdit // These were sent since the editor's last edit.

	// The rest is about the present burst.
	confirmed []sentEdit // Its first edit confirmed these.
	keys      []Delta
	rest      Delta // These are the other parts of an echo, which come one in each edit.
}

// ExpectEchoes says that the editor is VS Code. The caller must then use EndBurst.
func (m *Mirror) ExpectEchoes() { m.echoes = &echoes{} }

// EndBurst says that the editor's next edit was not sent together with its last, as there
// was a pause or a cursor between them. It is then the user's, whatever it looks like.
func (m *Mirror) EndBurst() {
	if m.echoes != nil {
		m.echoes = &echoes{recent: m.echoes.recent}
	}
}

func (e *echoes) remember(edit sentEdit) {
	e.recent = append(e.recent, edit)
	if len(e.recent) > maxRecent {
		e.recent = slices.Delete(e.recent, 0, 1)
	}
}

// find returns which of the confirmed edits a delta echoes, or -1. An echo always follows
// a key, and starts with the last part. A key that equals our edit causes no echo, because
// the extension takes it for that edit.
func (e *echoes) find(delta Delta) int {
	if len(delta) != 1 || len(e.keys) == 0 || slices.Equal(e.keys[0], delta) {
		return -1
	}
	// The Delete key moves no cursor, so nothing parts it from the next key in the same place.
	if last := e.keys[len(e.keys)-1][0]; last.Text == "" && last.Range.Start == delta[0].Range.Start {
		return -1
	}
	return slices.IndexFunc(e.confirmed, func(c sentEdit) bool { return slices.Equal(c.delta[len(c.delta)-1:], delta) })
}

// editOrEcho is Edit for an editor that echoes. The revision has been checked.
func (m *Mirror) editOrEcho(revision int, delta Delta) (changes, back []buffer.Change, err error) {
	e := m.echoes
	if revision > m.applied {
		e = &echoes{confirmed: slices.DeleteFunc(e.recent, func(s sentEdit) bool { return s.revision > revision })}
	}
	e.recent, m.echoes = nil, e
	if len(delta) == 1 && slices.Contains(e.rest, delta[0]) {
		i := slices.Index(e.rest, delta[0])
		e.rest = slices.Delete(e.rest, i, i+1)
		return m.edit(revision, nil)
	}
	if i := e.find(delta); i >= 0 {
		if actual, intended, ok := m.replay(e.keys, e.confirmed[i:]); ok {
			m.echoes = &echoes{rest: otherParts(e.confirmed[i:])}
			changes, back = m.correct(actual, intended)
			return changes, back, nil
		}
	}
	if len(e.keys) == maxKeys {
		m.EndBurst()
	} else if len(delta) > 0 && len(e.confirmed) > 0 {
		e.keys = append(e.keys, delta)
	}
	changes, back, err = m.edit(revision, delta)
	if err != nil && len(e.confirmed) > 0 {
		// A key that fits only the text before our edit is put in when the echo comes.
		if _, _, ok := m.replay(e.keys, e.confirmed[len(e.confirmed)-1:]); ok {
			return m.edit(revision, nil)
		}
	}
	return changes, back, err
}

// otherParts returns every part of some edits but the one that began their echo.
func otherParts(edits []sentEdit) Delta {
	parts := slices.Clone(edits[0].delta[:len(edits[0].delta)-1])
	for _, edit := range edits[1:] {
		parts = append(parts, edit.delta...)
	}
	return parts
}

// replay supposes that some keys came before some edits of ours. It returns the text that
// the editor then has, and the one that it should have. It fails if the keys do not fit.
func (m *Mirror) replay(keys []Delta, edits []sentEdit) (actual, intended *buffer.Buffer, ok bool) {
	actual, intended = edits[0].before.Snapshot(), edits[0].before.Snapshot()
	var typed, remote ttf.Chain
	for _, key := range keys {
		made, _, err := m.read(actual, key)
		if err != nil {
			return nil, nil, false
		}
		op := actual.Plan(editor, made...)
		apply(actual, op)
		typed = typed.Append(op)
	}
	for _, edit := range edits {
		op := intended.Plan(others, edit.changes...)
		apply(intended, op)
		remote = remote.Append(op)

		misplaced := slices.Clone(edit.changes)
		for i, part := range edit.delta {
			misplaced[i].From, misplaced[i].To = nearest(actual, part.Range.Start), nearest(actual, part.Range.End)
		}
		apply(actual, actual.Plan(others, joined(misplaced)...))
	}
	op, _ := ttf.Transform(typed.Op(), remote.Op())
	apply(intended, op)
	return actual, intended, true
}

// nearest returns where VS Code puts a position that may be past the end of its line or text.
func nearest(text *buffer.Buffer, p Position) buffer.Offset {
	if p.Line >= text.Lines() {
		return text.Len()
	}
	return min(text.LineStart(p.Line)+buffer.Offset(p.Character), text.LineEnd(p.Line))
}

// correct counts an echo as the edit that moves the keys before it to their intended
// places. If the editor's actual text is another, it is sent the difference.
func (m *Mirror) correct(actual, intended *buffer.Buffer) (changes, back []buffer.Change) {
	changes, back = m.settle(m.applied, m.seen.Snapshot(), Difference(m.seen, intended))
	if !actual.SameText(intended) {
		shared := m.text
		m.seen, m.told, m.text, m.unsent = actual, actual.Snapshot(), actual.Snapshot(), nil
		m.Become(shared)
	}
	return changes, back
}
