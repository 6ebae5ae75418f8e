package term

import "tted/internal/service/call"

// Client is a person's end of the console. It asks for each update only once a poll has
// taken the last, so a slow person skips screens.
type Client struct {
	View View

	handle  call.Handle
	watch   Request
	answers []Answer
}

// Connect starts a call that lasts across reconnects. Answers whose paths are not valid are dropped.
func Connect(caller call.Caller, validPath func(string) bool) *Client {
	c := &Client{watch: Request{Verb: Watch}}
	c.handle = caller.Call(call.Request{
		Service: Spec.Name, Lasting: true,
		Begin: func() (*call.Payload, call.Receiver) {
			first := true
			return call.Pack(c.watch), Spec.Receive(func(update *Update) (func(), error) {
				fresh := first
				first = false
				return func() { c.take(update, fresh, validPath) }, nil
			})
		},
		End: func(err error, _ bool) { c.fail(err) },
	})
	return c
}

func (c *Client) fail(err error) {
	c.View.Typists, c.View.Missing = nil, "nothing can be run or watched now"
	if err != nil {
		c.View.Missing += ": " + err.Error()
	}
}

// take applies an update. The first of an attempt starts the screen afresh.
func (c *Client) take(update *Update, fresh bool, validPath func(string) bool) {
	if update == nil {
		return
	}
	if fresh {
		c.View = View{}
		c.handle.Send(call.Pack(c.watch))
	}
	if err := c.View.Take(update); err != nil {
		c.handle.Cancel()
		c.fail(err)
		return
	}
	for _, a := range update.Answers {
		if a.Error != "" || validPath(a.Path) {
			c.answers = append(c.answers, a)
		}
	}
	c.handle.Send(call.Pack(Request{Verb: Next}))
}

// Send sends the host a request. A request that starts a run waits until the host has the user's edits
// so far.
func (c *Client) Send(req Request) {
	refuse := func(why string) { c.answers = append(c.answers, Answer{Verb: req.Verb, Error: why}) }
	switch req.Verb {
	case Start, Restart:
		c.handle.SendAfterEdits(call.Pack(req), func(err error) { refuse("not run: " + err.Error()) })
	case Watch:
		c.watch = req
		c.handle.Send(call.Pack(req)) // If this fails, the next attempt sends it.
	default:
		if !c.handle.Send(call.Pack(req)) {
			refuse("that was left out: the host is not answering")
		}
	}
}

// Answers returns the answers that have arrived since it was last called.
func (c *Client) Answers() (answers []Answer) {
	answers, c.answers = c.answers, nil
	return answers
}
