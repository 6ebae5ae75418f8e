package replica

import (
	"testing"

	"tted/buffer"
	"tted/internal/testkit"
	"tted/net/internal/wire"
	"tted/ttf"
)

// answerSaves plays a host whose control stream lags: a save's reply comes with
// no state before it. An edit that the guest has not seen is in the save.
func answerSaves(host wire.Conn, state *wire.State) {
	entry := []wire.Message{{Entry: &wire.Entry{Seq: 1, Op: new(ttf.Insert(1, 0, "x"))}}}
	for {
		m, err := host.Recv(wire.Edits)
		if err != nil {
			return
		}
		reply := wire.Reply{ID: m.Request.ID}
		if m.Request.Save {
			reply.State = state
		}
		_ = host.Send(wire.Edits, append(entry, wire.Message{Reply: &reply})...)
		entry = nil
	}
}

func TestSaveReturnsUnmodified(t *testing.T) {
	for name, c := range map[string]struct {
		welcome, stale, lost wire.State
		reply                *wire.State
	}{
		"state in the reply": {wire.State{Rev: 1, Unsaved: 1}, wire.State{Rev: 2}, wire.State{Rev: 4}, &wire.State{Rev: 3, Unsaved: 2}},
		"a released host":    {wire.State{Unsaved: 1}, wire.State{Unsaved: 1}, wire.State{}, nil},
	} {
		t.Run(name, func(t *testing.T) {
			s, host := joinMock(t, c.welcome)
			go answerSaves(host, c.reply)
			testkit.Must(s.Save(t.Context()))
			if s.Status().Modified {
				t.Error("modified when Save returned")
			}
			modifiedAfter := func(state wire.State) bool {
				testkit.Check(host.Send(wire.Control, wire.Message{State: &state}, wire.Message{Notice: &wire.Notice{}}))
				for s.Poll().Notices == nil {
					<-s.Ready()
				}
				return s.Status().Modified
			}
			if modifiedAfter(c.stale) {
				t.Error("a state from before the save undid it")
			}
			if !modifiedAfter(c.lost) {
				t.Error("the loss of the file after the save does not show")
			}
		})
	}
}

// The host takes in a change on disk just after the guest has sent its edit and its request.
func TestSyncOutlastsAMend(t *testing.T) {
	s, host := joinMock(t, wire.State{People: []wire.Person{{Site: 2, Role: wire.Editor}}})
	s.Hold(true)
	testkit.Check(s.Do(ttf.Insert(2, 3, "d"), buffer.Selection{}, false))
	go func() {
		due, seq := []wire.Message{{Entry: &wire.Entry{Seq: 1, Op: new(ttf.Insert(diskSite, 0, "x"))}}}, uint64(1)
		for m, err := host.Recv(wire.Edits); err == nil; m, err = host.Recv(wire.Edits) {
			if m.Batch != nil {
				seq++
				due = append(due, wire.Message{Entry: &wire.Entry{Seq: seq, Counter: m.Batch.Counter}})
			} else if m.Request != nil {
				_ = host.Send(wire.Edits, append(due, wire.Message{Reply: &wire.Reply{ID: m.Request.ID}})...)
				due = nil
			}
		}
	}()
	if _, err := s.Sync(t.Context()); err != nil || s.Text().String() != "abcd" || s.Status().Unsent != 0 {
		t.Errorf("%v, with %q", err, s.Text())
	}
}
