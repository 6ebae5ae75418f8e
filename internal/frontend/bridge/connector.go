package bridge

import (
	"context"
	"errors"
	"fmt"
	"sync/atomic"
	"time"

	"tted/net/client"
)

// connector joins the host on another goroutine, as the editor must be answered meanwhile.
// A failure does not end the bridge, since neither editor would show why.
type connector struct {
	opts   Options
	knocks chan string
	joins  chan joinResult
	cancel context.CancelCauseFunc // nil unless it is trying

	// progressed reports that more of a file has arrived since it was last cleared.
	progressed atomic.Bool

	knock   string // what the user must know while the host is being asked
	failure error  // of the last try
	told    bool   // the editor has had that in a reply
}

type joinResult struct {
	link      *client.Link
	err       error             // with a link, it is about leftovers
	recovered []*client.Session // leftovers went into these
	notices   []client.Notice
}

func newConnector(opts Options) *connector {
	return &connector{opts: opts, knocks: make(chan string, 1), joins: make(chan joinResult, 1)}
}

func (c *connector) trying() bool { return c.cancel != nil }

// try starts joining. The timeout does not count a knock, which a person must answer,
// and starts afresh whenever more of a file arrives.
func (c *connector) try() {
	ctx, cancel := context.WithCancelCause(context.Background())
	c.cancel, c.failure, c.told = cancel, nil, false
	limit := time.AfterFunc(c.opts.Timeout, func() { cancel(gaveUp(c.opts.Timeout)) })
	opts, knocked := c.opts.Client, false
	opts.NoPrompt = true
	opts.OnKnock = func(yourKey, hostKey string) {
		if !knocked && limit.Stop() {
			knocked = true
			c.knocks <- fmt.Sprintf("knocking with your key %s at the host's key %s; compare them with the host's screen", yourKey, hostKey)
		}
	}
	opts.OnProgress = func(int, int) {
		c.progressed.Store(true)
		if ctx.Err() == nil { // The link also reports progress after the join has ended.
			limit.Reset(c.opts.Timeout)
		}
	}
	go func() {
		defer limit.Stop()
		link, err := client.Connect(ctx, c.opts.Target, opts)
		j := joinResult{link: link, err: err}
		if err == nil {
			knocked = true // the leftovers' links do not ask again
			limit.Reset(c.opts.Timeout)
			j.err = j.recover(ctx)
		}
		c.joins <- j
	}()
}

func gaveUp(limit time.Duration) error {
	return fmt.Errorf("gave up after %v; try again, or raise --timeout", limit)
}

// recover sends what an earlier run left, before any open could take it for a difference.
func (j *joinResult) recover(ctx context.Context) error {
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
func (c *connector) ended(j joinResult) {
	c.cancel(nil)
	c.cancel, c.knock = nil, ""
	if j.link == nil {
		c.failure = j.err
	}
	select {
	case <-c.knocks:
	default:
	}
}

// refusal says why an open cannot wait for the link, if it cannot. Once a failure has
// been told, it tries again.
func (c *connector) refusal() error {
	switch {
	case c.knock != "":
		return errors.New(c.knock + "; once you are let in, " + reload)
	case c.trying():
	case !c.told:
		c.told = true
		return c.failure
	default:
		c.try()
	}
	return nil
}

// close gives up any try. It returns a link that came at the last moment.
func (c *connector) close() *client.Link {
	if !c.trying() {
		return nil
	}
	c.cancel(errors.New("the editor has gone"))
	j := <-c.joins
	c.ended(j)
	return j.link
}
