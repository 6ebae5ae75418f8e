package relay

import (
	"net"
	"testing"

	"tted/internal/testkit"
)

// endless is a socket that always has data.
type endless struct{ net.Conn }

func (endless) Read(data []byte) (int, error) { return len(data), nil }

func TestBacklogPausesAGuest(t *testing.T) {
	c := &conn{Conn: endless{}, limits: limits{backlog: 100}, backlogs: map[*backlog]struct{}{}}
	available := 1
	channel := c.meter(func([]byte) (int, error) { return available, nil })
	want := func(congested bool, when string) {
		t.Helper()
		if c.congested() != congested {
			t.Fatalf("congested is %v %s", !congested, when)
		}
	}
	testkit.Must(c.Read(make([]byte, 500)))
	want(false, "while the channel waits for data")
	testkit.Must(channel.Read(make([]byte, 10)))
	testkit.Must(c.Read(make([]byte, 115)))
	want(true, "while the host takes nothing")
	available = 10
	testkit.Must(channel.Read(make([]byte, 10)))
	want(true, "after too little was passed on")
	testkit.Must(channel.Read(make([]byte, 10)))
	want(false, "after enough was passed on")
	testkit.Must(c.Read(make([]byte, 500)))
	testkit.Must(channel.Read(make([]byte, 11)))
	want(false, "after the channel was emptied")

	channel.stop()
	c.guest, c.writing = true, true
	testkit.Must(c.Read(make([]byte, 101)))
	want(true, "while the guest reads no answers")
}
