package replica

import (
	"context"
	"errors"
	"flag"
	"strings"
	"testing"

	"go.uber.org/goleak"

	"tted/buffer"
	"tted/internal/session"
	"tted/internal/testkit"
	"tted/net/internal/link"
	"tted/net/internal/wire"
	"tted/ttf"
)

func TestMain(m *testing.M) {
	// These tests mostly wait for a link or the disk, so more of them than cores can run at once.
	testkit.Check(flag.Set("test.parallel", "8"))
	goleak.VerifyTestMain(m)
}

// joinMock joins a host that says only what the test sends on the link returned.
func joinMock(t *testing.T, state wire.State) (*Document, wire.Conn) {
	near, far := wire.Pair()
	go func() {
		_, _ = far.Recv(wire.Control)
		_ = far.Send(wire.Control, wire.Message{Welcome: &wire.Welcome{Version: 1, Site: 2, State: state}})
		_ = far.SendDoc(buffer.New("abc"))
	}()
	l := link.New(func(_ context.Context, first bool) (link.Transport, error) {
		if !first {
			return link.Transport{}, errors.New("gone")
		}
		return link.Transport{Wire: near}, nil
	}, link.Options{StateDir: t.TempDir()}, false)
	set, err := Open(t.Context(), l, nil)
	if err != nil {
		t.Fatal(err)
	}
	t.Cleanup(set.Only.shutDown)
	return set.Only, far
}

func TestHostsWordsAreNotTrusted(t *testing.T) {
	const bad = "\x1b]0;x\a\u202E"
	s, host := joinMock(t, wire.State{Name: bad, Warning: bad, People: []wire.Person{{Site: 2, Name: bad, Role: wire.Owner}}})
	_ = host.Send(wire.Control, wire.Message{Notice: &wire.Notice{Text: bad}})
	<-s.Ready()
	notice, status := s.Poll().Notices[0], s.Status()
	if all := notice.Text + status.File + status.Warning + status.People[0].Name; all != strings.Repeat("]0;x", 4) || status.Role != session.Writer {
		t.Errorf("got %q as role %d", all, status.Role)
	}
}

func TestBadEntryEndsTheLinkAndKeepsTheText(t *testing.T) {
	for name, e := range map[string]wire.Entry{
		"out of range":    {Seq: 1, Op: new(ttf.Delete(1, 2, 9))},
		"out of order":    {Seq: 5, Op: new(ttf.Insert(1, 0, "x"))},
		"nothing of mine": {Seq: 1, Counter: 1},
	} {
		s, host := joinMock(t, wire.State{})
		_ = host.Send(wire.Edits, wire.Message{Entry: &e})
		<-s.Ready()
		if s.Poll(); s.Text().String() != "abc" || s.Status().Offline == "" {
			t.Errorf("%s: text %q, status %+v", name, s.Text(), s.Status())
		}
	}
}
