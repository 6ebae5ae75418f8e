package document

import (
	"errors"

	"tted/buffer"
	"tted/net/soct4"
	"tted/ttf"
)

// Live is a document during Edit.
type Live struct {
	Text *buffer.Buffer
	// Apply takes an operation made on Text. Its site must be one that has no subscription,
	// such as session.OnBehalfOf gives.
	Apply func(ttf.Op) (after *buffer.Buffer, seq uint64, err error)
	// Carets returns those of everyone in the document but one site.
	Carets func(except ttf.Site) []ttf.Pos
}

// Edit lets the host change the text for someone. It calls edit under the document's lock.
func (d *Document) Edit(edit func(Live) error) error {
	d.mu.Lock()
	defer d.unlock()
	if d.closing {
		return errors.New("the file is closing")
	}
	return edit(Live{d.text.Snapshot(), d.applyOwn, d.caretsExcept})
}

func (d *Document) caretsExcept(site ttf.Site) (carets []ttf.Pos) {
	for id, s := range d.subs {
		if id == site {
			continue
		}
		carets = append(carets, s.caret.Caret)
		for _, selection := range s.others {
			carets = append(carets, selection.Caret)
		}
	}
	return carets
}

// applyOwn numbers and journals an operation that was made on the text as it is.
func (d *Document) applyOwn(op ttf.Op) (after *buffer.Buffer, seq uint64, err error) {
	e, err := d.prepare(soct4.Batch{Counter: d.order.Counter(op.Site()) + 1, Base: d.order.Seq(), Op: op})
	if err != nil {
		return nil, 0, err
	}
	for rest := e.Op; !rest.Empty(); e.Seq, e.Counter = e.Seq+1, e.Counter+1 {
		e.Op, rest = rest.Split(soct4.MaxBatch)
		d.accept(e, nil)
	}
	return d.text.Snapshot(), d.order.Seq(), nil
}
