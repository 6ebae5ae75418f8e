package edits

import (
	"sync"

	"tted/internal/service"
	"tted/ttf"
)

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
