package bridge

import (
	"context"
	"errors"
	"fmt"
	"time"

	"tted/net/client"
)

// door joins the host on another goroutine, as the editor must be answered meanwhile.
// A failure does not end the bridge, since neither editor would show why.
type door struct {
	opts   Options
	knocks chan string
	joins  chan joined
	cancel context.CancelCauseFunc // nil unless it is trying

	knock   string // what the user must know while the host is being asked
	failure error  // of the last try
	told    bool   // the editor has had that in a reply
}

type joined struct {
	link      *client.Link
	err       error             // with a link, it is about leftovers
	recovered []*client.Session // leftovers went into these
	notices   []client.Notice
}

func newDoor(opts Options) *door {
	return &door{opts: opts, knocks: make(chan string, 1), joins: make(chan joined, 1)}
}

func (d *door) trying() bool { return d.cancel != nil }

// try starts joining. The timeout does not count a knock, which a person must answer,
// and starts afresh whenever more of a file arrives.
func (d *door) try() {
	ctx, cancel := context.WithCancelCause(context.Background())
	d.cancel, d.failure, d.told = cancel, nil, false
	limit := time.AfterFunc(d.opts.Timeout, func() { cancel(gaveUp(d.opts.Timeout)) })
	opts, knocked := d.opts.Client, false
	opts.NoPrompt = true
	opts.OnKnock = func(yourKey, hostKey string) {
		if !knocked && limit.Stop() {
			knocked = true
			d.knocks <- fmt.Sprintf("knocking with your key %s at the host's key %s; compare them with the host's screen", yourKey, hostKey)
		}
	}
	opts.OnProgress = func(int, int) { limit.Reset(d.opts.Timeout) }
	go func() {
		defer limit.Stop()
		link, err := client.Connect(ctx, d.opts.Target, opts)
		j := joined{link: link, err: err}
		if err == nil {
			knocked = true // the leftovers' links do not ask again
			limit.Reset(d.opts.Timeout)
			j.err = j.recover(ctx)
		}
		d.joins <- j
	}()
}

func gaveUp(limit time.Duration) error {
	return fmt.Errorf("gave up after %v; try again, or raise --timeout", limit)
}

// recover sends what an earlier run left, before any open could take it for a difference.
func (j *joined) recover(ctx context.Context) error {
	paths := j.link.Leftovers()
	if len(paths) == 0 {
		return nil
	}
	err := j.link.SendLeftovers(ctx)
	for _, path := range paths {
		s, refused := j.link.Open(ctx, path)
		if refused != nil { // its edits were rescued, or stay for next time, as err says
			continue
		}
		changes, failed := s.Sync(ctx)
		j.recovered, j.notices, err = append(j.recovered, s), append(j.notices, changes.Notices...), errors.Join(err, failed)
	}
	return err
}

// ended takes the result of a try.
func (d *door) ended(j joined) {
	d.cancel(nil)
	d.cancel, d.knock = nil, ""
	if j.link == nil {
		d.failure = j.err
	}
	select {
	case <-d.knocks:
	default:
	}
}

// refusal says why an open cannot wait for the link, if it cannot. Once a failure has
// been told, it tries again.
func (d *door) refusal() error {
	switch {
	case d.knock != "":
		return errors.New(d.knock + "; once you are let in, " + reload)
	case d.trying():
	case !d.told:
		d.told = true
		return d.failure
	default:
		d.try()
	}
	return nil
}

// close gives up any try. It returns a link that came at the last moment.
func (d *door) close() *client.Link {
	if !d.trying() {
		return nil
	}
	d.cancel(errors.New("the editor has gone"))
	j := <-d.joins
	d.ended(j)
	return j.link
}
