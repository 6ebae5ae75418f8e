package workspace

import (
	"slices"

	"tted/internal/service/call"
	"tted/internal/session"
)

var _, _ session.Active = (*Linked)(nil), (*Owned)(nil)

// requests is what a link has been asked for, and has yet to give.
type requests struct {
	calls     []*namedCall
	paths     []string // These files are opening.
	received  int      // This percentage of the latest text has arrived.
	searching bool
	listing   bool
}

// namedCall is a call whose Request has an Activity.
type namedCall struct {
	call.Handle
	requests *requests
	activity string
}

func (c *namedCall) end() {
	c.requests.calls = slices.DeleteFunc(c.requests.calls, func(other *namedCall) bool { return other == c })
}

func (c *namedCall) Cancel() {
	c.end()
	c.Handle.Cancel()
}

// call starts a call, and counts it as an activity if it has one.
func (q *requests) call(caller call.Caller, r call.Request) call.Handle {
	if r.Activity == "" {
		return caller.Call(r)
	}
	c, begin, end := &namedCall{requests: q, activity: r.Activity}, r.Begin, r.End
	q.calls = append(q.calls, c)
	r.End = func(err error, last bool) {
		c.end()
		end(err, last)
	}
	if r.Lasting {
		r.Begin = func() (*call.Payload, call.Receiver) {
			args, receiver := begin()
			return args, beforeEachAnswer(c.end, receiver)
		}
	}
	c.Handle = caller.Call(r)
	return c
}

// beforeEachAnswer returns a Receiver that has first called before each answer is applied.
func beforeEachAnswer(first func(), receiver call.Receiver) call.Receiver {
	return func(answer *call.Payload) (func(), error) {
		apply, err := receiver(answer)
		if apply == nil {
			return nil, err
		}
		return func() {
			first()
			apply()
		}, err
	}
}

// settle forgets what a poll has brought the result of.
func (q *requests) settle(events session.Events) {
	q.searching = q.searching && !events.SearchEnded
	for _, opened := range events.Opened {
		q.paths = slices.DeleteFunc(q.paths, func(path string) bool { return path == opened.Path })
		q.received = 0
	}
}

// Received tells how many bytes of a file's text have arrived. It is for the link's OnProgress.
func (l *Linked) Received(done, total int) {
	l.requests.received = int(100 * int64(done) / int64(max(total, 1)))
}

// Activities returns what the link is waiting for.
func (l *Linked) Activities() (all []session.Activity) {
	q := &l.requests
	for _, path := range q.paths {
		opening := session.Activity{Doing: "opening " + l.show(path)}
		if len(q.paths) == 1 { // The link does not say which text is arriving.
			opening.Percent = q.received
		}
		all = append(all, opening)
	}
	for _, c := range q.calls {
		all = append(all, session.Activity{Doing: c.activity})
	}
	if q.searching {
		all = append(all, session.Activity{Doing: "searching the files"})
	}
	q.listing = q.listing && l.link.Project().Listing == 0
	if q.listing {
		all = append(all, session.Activity{Doing: "listing the files"})
	}
	return all
}

// Activities returns what either link is waiting for.
func (o *Owned) Activities() (all []session.Activity) {
	for _, l := range o.links {
		all = append(all, l.Activities()...)
	}
	return all
}
