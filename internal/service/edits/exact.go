package edits

import (
	"sync"

	"tted/buffer"
	"tted/internal/service"
	"tted/ttf"
)

// An undo brings back the very characters that its edit removed, and not just the same text.
// Otherwise everyone's earlier steps of undo, which name characters, would miss them.

// inverseOp returns the operation that takes back one which inserts, deletes or restores.
// It applies after op, and never inserts. It is empty if op deleted hidden characters.
func inverseOp(before *buffer.Buffer, op ttf.Op) ttf.Op {
	var back ttf.Builder
	var grew ttf.Pos
	for r := range op.Runs() {
		undo := ttf.Run{At: r.At + grew, Len: r.Len, Depth: 1}
		if r.New {
			grew += ttf.Pos(r.Len)
		} else if r.Depth > 0 {
			undo.Depth, undo.Text = -1, before.Slice(before.ToView(r.At), before.ToView(r.End()))
		}
		if !undo.Valid() {
			return ttf.Op{}
		}
		back.Add(undo)
	}
	return back.Op(op.Site())
}

// runsOf returns the part of an operation that makes some of the changes that it stands for.
func runsOf(op ttf.Op, base *buffer.Buffer, changes []buffer.Change, kept []int) ttf.Op {
	var part ttf.Builder
	for r := range op.Runs() {
		at := base.ToView(r.At)
		for len(kept) > 0 && changes[kept[0]].To < at {
			kept = kept[1:]
		}
		if len(kept) > 0 && changes[kept[0]].From <= at {
			part.Add(r)
		}
	}
	return part.Op(op.Site())
}

// sameEffect reports whether an operation fits a text, and leaves it as another would.
func sameEffect(text *buffer.Buffer, op, other ttf.Op) bool {
	got, want := text.Snapshot(), text.Snapshot()
	return got.Apply(op) == nil && want.Apply(other) == nil && got.SameText(want)
}

// insertLog follows the open documents that have an edit which can be undone. Its lock is
// taken under a document's.
type insertLog struct {
	mu   sync.Mutex
	logs map[service.Document]*documentLog
}

type documentLog struct {
	document service.Document // It is nil once that has closed.
	path     string
	last     *segment
	marks    int
}

// segment is where text was inserted between one mark and the next.
type segment struct {
	inserts ttf.Chain
	next    *segment
}

// mark is a moment in a document's life.
type mark struct {
	log  *documentLog
	from *segment
}

func (l *insertLog) hear(event service.Event) {
	l.mu.Lock()
	defer l.mu.Unlock()
	switch e := event.(type) {
	case service.Edited:
		if log := l.logs[e.Document]; log != nil {
			log.last.inserts = log.last.inserts.Append(insertsOf(e.Op))
		}
	case service.Renamed:
		if log := l.logs[e.Document]; log != nil {
			log.path = e.To
		}
	case service.Closed:
		if log := l.logs[e.Document]; log != nil {
			log.document = nil
			delete(l.logs, e.Document)
		}
	}
}

// insertsOf returns an operation that moves positions as op does, and has no text.
func insertsOf(op ttf.Op) ttf.Op {
	var room ttf.Builder
	for r := range op.Runs() {
		if r.New {
			room.Add(ttf.Run{At: r.At, Len: r.Len, Depth: 1, New: true})
		}
	}
	return room.Op(0)
}

// mark starts following a document, which must be locked, until release.
func (l *insertLog) mark(document service.Document, path string) mark {
	l.mu.Lock()
	defer l.mu.Unlock()
	log, next := l.logs[document], new(segment)
	if log == nil {
		log = &documentLog{document: document, path: path}
		l.logs[document] = log
	} else {
		log.last.next = next
	}
	log.last = next
	log.marks++
	return mark{log, next}
}

func (l *insertLog) release(m mark) {
	l.mu.Lock()
	defer l.mu.Unlock()
	m.log.marks--
	if m.log.marks == 0 {
		delete(l.logs, m.log.document)
	}
}

// path returns where the marked file is now.
func (l *insertLog) path(m mark) string {
	l.mu.Lock()
	defer l.mu.Unlock()
	return m.log.path
}

// since returns the inserts after a mark. It fails if the mark is not that document's.
func (l *insertLog) since(m mark, document service.Document) (inserts ttf.Op, ok bool) {
	l.mu.Lock()
	defer l.mu.Unlock()
	if m.log == nil || m.log.document != document {
		return ttf.Op{}, false
	}
	var all ttf.Chain
	for s := m.from; s != nil; s = s.next {
		all = all.Append(s.inserts.Op())
	}
	return all.Op(), true
}
