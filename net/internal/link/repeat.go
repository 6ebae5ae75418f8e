package link

import (
	"slices"

	"tted/internal/service/call"
)

// repeatedCall is a call that is made again on each new connection.
type repeatedCall struct {
	*openCall       // This is the latest one.
	conn      *Conn // This was the link's connection when the call last ended. It is nil while the call runs.
	cancelled bool
}

func (all *Calls) startRepeated(r call.Request) *repeatedCall {
	c, end := new(repeatedCall), r.End
	r.End = func(err error, last bool) {
		if last {
			c.conn = c.channel.parent
		}
		end(err, last)
	}
	c.openCall = all.start(r)
	all.repeated = append(all.repeated, c)
	return c
}

func (c *repeatedCall) Cancel() {
	c.cancelled = true
	c.openCall.Cancel()
}

// repeat starts the repeated calls that the present connection has not carried.
func (all *Calls) repeat() {
	all.repeated = slices.DeleteFunc(all.repeated, func(c *repeatedCall) bool { return c.cancelled })
	for _, c := range all.repeated {
		if c.conn != nil && all.Link.Online() && all.Link.Conn != c.conn {
			c.conn = nil
			c.openCall = all.start(c.request)
		}
	}
}
