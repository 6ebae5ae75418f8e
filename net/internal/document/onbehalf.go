package document

import (
	"errors"

	"tted/buffer"
	"tted/net/soct4"
	"tted/ttf"
)

// Edit lets the host change the text for someone. It calls edit under the document's lock, with
// a snapshot and a function that applies an operation made on that. The operation's site must
// be one that has no subscription, such as session.OnBehalfOf gives.
func (d *Document) Edit(edit func(live *buffer.Buffer, apply func(ttf.Op) (*buffer.Buffer, uint64, error)) error) error {
	d.mu.Lock()
	defer d.unlock()
	if d.closing {
		return errors.New("the file is closing")
	}
	return edit(d.text.Snapshot(), d.applyOwn)
}

// applyOwn numbers and journals an operation that was made on the text as it is.
func (d *Document) applyOwn(op ttf.Op) (after *buffer.Buffer, seq uint64, err error) {
	e, err := d.prepare(soct4.Batch{Counter: d.order.Counter(op.Site()) + 1, Base: d.order.Seq(), Op: op})
	if err != nil {
		return nil, 0, err
	}
	for rest := e.Op; !rest.Empty(); e.Seq, e.Counter = e.Seq+1, e.Counter+1 {
		e.Op, rest = rest.Split(soct4.MaxBatch)
		d.accept(e)
	}
	return d.text.Snapshot(), d.order.Seq(), nil
}
