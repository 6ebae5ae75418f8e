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
	cancel context.CancelCauseFunc // It is nil unless a join is in progress.

	// progressed reports that more of a file has arrived since it was last cleared.
	progressed atomic.Bool

	knock   string // This is shown to the user while the host decides whether to let them in.
	failure error  // This is why the last attempt failed.
	told    bool   // The editor has been sent the failure in a reply.
}

type joinResult struct {
	link      *client.Link
	err       error             // If there is a link, the error is about an earlier run's unsent edits.
	recovered []*client.Session // These sessions took an earlier run's unsent edits.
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
			knocked = true // The links that send earlier edits must not report a knock again.
			limit.Reset(c.opts.Timeout)
			j.err = j.recover(ctx)
		}
		c.joins <- j
	}()
}

func gaveUp(limit time.Duration) error {
	return fmt.Errorf("gave up after %v; try again, or raise --timeout", limit)
}

// recover sends the edits that an earlier run left unsent. It must come before any open, which would
// take them for a difference from the host's text.
func (j *joinResult) recover(ctx context.Context) error {
	paths := j.link.Leftovers()
	if len(paths) == 0 {
		return nil
	}
	err := j.link.SendLeftovers(ctx)
	for _, path := range paths {
		s, refused := j.link.Open(ctx, path)
		if refused != nil { // Its edits were rescued or are kept for next time, and err says which.
			continue
		}
		changes, failed := s.Sync(ctx)
		j.recovered, j.notices, err = append(j.recovered, s), append(j.notices, changes.Notices...), errors.Join(err, failed)
	}
	return err
}

// ended records the result of an attempt to join.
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

// refusal returns nil if an open may wait for the link, and otherwise the reason why not. Once the
// editor has been told of a failure, the next call starts another attempt.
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

// close cancels any attempt to join. It returns the link if the attempt succeeded at the last moment.
func (c *connector) close() *client.Link {
	if !c.trying() {
		return nil
	}
	c.cancel(errors.New("the editor has gone"))
	j := <-c.joins
	c.ended(j)
	return j.link
}
