package host

import (
	"testing"
	"testing/synctest"
	"time"

	"tted/internal/testkit"
	"tted/net/internal/wire"
	"tted/ttf"
)

// controlStream is a guest's end of sendControl, on a fake clock.
type controlStream struct {
	host  *connState
	guest wire.Conn
}

// withControlStream runs a test whose guest has just had its first state.
func withControlStream(t *testing.T, people int, to *peer, test func(*testing.T, controlStream)) {
	synctest.Test(t, func(t *testing.T) {
		h := &Host{people: newPeople()}
		for site := range ttf.Site(people) {
			h.people.peers[site] = to
		}
		near, far := wire.Pair()
		defer near.Close()
		c := controlStream{newConnState(h, near), far}
		go c.host.sendControl(to, func() wire.State { return wire.State{People: []wire.Person{{Name: "ann"}}} })
		c.stateAfter(c.host.stateChanged)
		test(t, c)
	})
}

// stateAfter makes a change, and returns the next state and how long it took to come.
func (c controlStream) stateAfter(change func()) (*wire.State, time.Duration) {
	start := time.Now()
	c.host.host.mu.Lock()
	change()
	c.host.host.mu.Unlock()
	return testkit.Must(c.guest.Recv(wire.Control)).State, time.Since(start)
}

func TestOnlyACrowdsStatesAreSpacedOut(t *testing.T) {
	t.Parallel()
	for people, want := range map[int]time.Duration{3: 0, 108: 600 * time.Millisecond} {
		withControlStream(t, people, &peer{member: new(member)}, func(t *testing.T, c controlStream) {
			for range 2 {
				if state, waited := c.stateAfter(c.host.stateChanged); state == nil || waited != want {
					t.Errorf("of %d people, one got %v after %v, want a state after %v", people, state, waited, want)
				}
			}
			state, waited := c.stateAfter(func() {
				c.host.stateChanged()
				c.host.tell(wire.Notice{Text: "news"})
			})
			if state == nil || waited != 0 {
				t.Errorf("of %d people, one got %v after %v, want a state at once before a notice", people, state, waited)
			}
		})
	}
}

func TestPeopleAreLeftOutOnlyForGuestsWhoPutThemBack(t *testing.T) {
	t.Parallel()
	for _, guest := range []struct {
		version        int
		local, leftOut bool
	}{{1, false, false}, {2, false, false}, {3, true, false}, {3, false, true}} {
		to := &peer{member: &member{Local: guest.local}, version: guest.version}
		withControlStream(t, 2, to, func(t *testing.T, c controlStream) {
			state, _ := c.stateAfter(c.host.stateChanged)
			if state.SamePeople != guest.leftOut || (state.People == nil) != guest.leftOut {
				t.Errorf("%+v got %+v", guest, state)
			}
		})
	}
}
