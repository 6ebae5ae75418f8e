package server

import (
	"errors"
	"sync"

	"tted/internal/service"
	"tted/ttf"
)

// ErrStale means that the edits between two versions of a document are no longer known.
var ErrStale = errors.New("the text has changed too much meanwhile; try again")

// maxHistory is about how many bytes of a document's latest edits are kept.
const maxHistory = 1 << 20

// histories keeps the latest edits of each document. Keys wait for its lock, so nothing slow is done under it.
type histories struct {
	mu sync.Mutex
	of map[service.Document]*history
}

type history struct {
	first uint64 // The edits come after this number.
	ops   []ttf.Op
	size  int
}

func (hs *histories) add(e service.Edited) {
	const overhead = 80
	hs.mu.Lock()
	defer hs.mu.Unlock()
	h := hs.of[e.Document]
	if h == nil || h.first+uint64(len(h.ops))+1 != e.Seq {
		h = &history{first: e.Seq - 1}
		hs.of[e.Document] = h
	}
	h.ops = append(h.ops, e.Op)
	h.size += overhead + e.Op.Size()
	for h.size > maxHistory && len(h.ops) > 0 {
		h.size -= overhead + h.ops[0].Size()
		h.first, h.ops = h.first+1, h.ops[1:]
	}
}

func (hs *histories) forget(d service.Document) {
	hs.mu.Lock()
	defer hs.mu.Unlock()
	delete(hs.of, d)
}

// between returns the edits after one number, up to a later one. The caller must not change them.
func (hs *histories) between(d service.Document, from, to uint64) ([]ttf.Op, error) {
	if from == to {
		return nil, nil
	}
	hs.mu.Lock()
	defer hs.mu.Unlock()
	h := hs.of[d]
	if h == nil || from > to || from < h.first || to > h.first+uint64(len(h.ops)) {
		return nil, ErrStale
	}
	return h.ops[from-h.first : to-h.first], nil
}
