package client

import (
	"slices"
	"strings"
	"testing"

	"tted/buffer"
	"tted/internal/service/call"
	"tted/internal/testkit"
	"tted/net/internal/wire"
)

// connectMock connects to a folder's host that answers each Ask as serve does.
func connectMock(t *testing.T, state wire.State, serve func(wire.Ask, wire.Conn)) *guest {
	near, far := wire.Pair()
	go func() {
		_, _ = far.Recv(wire.Control)
		_ = far.Send(wire.Control, wire.Message{Welcome: &wire.Welcome{Version: 2, Site: 2, State: state}})
		for {
			conn, err := far.(wire.Multiplexer).AcceptChannel()
			if err != nil {
				return
			}
			if m, err := conn.Recv(wire.Control); err == nil {
				serve(*m.Ask, conn)
			}
		}
	}()
	g := newGuest(t, testkit.Must(ConnectDoor(func() (wire.Conn, error) { return near, nil }, Options{StateDir: t.TempDir()})))
	t.Cleanup(far.Close)
	return g
}

func TestEndlessAnswersAreCutOff(t *testing.T) {
	paths := wire.Message{Paths: &wire.Paths{Added: []byte(strings.Repeat("a\x00", 1<<16))}}
	hits := wire.Message{Hits: &wire.Hits{Hits: slices.Repeat([]wire.Hit{{Path: "a"}}, 1000)}}
	g := connectMock(t, wire.State{Folder: &wire.Folder{}}, func(_ wire.Ask, conn wire.Conn) {
		for err := error(nil); err == nil; {
			err = conn.Send(wire.Edits, paths, hits)
		}
	})
	_, err := g.Files(g.ctx)
	testkit.WantError(t, err, "over the limit")
	g.Search(Query{Text: "a"})
	g.until("the end", func() bool { return g.heard.SearchEnded })
	testkit.WantError(t, g.heard.SearchErr, "over the limit")
	if len(g.heard.Hits) != 200_000 {
		t.Errorf("%d hits", len(g.heard.Hits))
	}
}

func TestHostsPathsAreNotTrusted(t *testing.T) {
	const bad = "../.ssh/config"
	state := wire.State{Folder: &wire.Folder{Name: "\x1bx", Unsaved: []string{bad}}, People: []wire.Person{{Site: 1, File: bad}}}
	g := connectMock(t, state, func(ask wire.Ask, conn wire.Conn) {
		if ask.Doc != nil {
			_ = conn.SendDoc(buffer.New(""))
			_ = conn.Send(wire.Control, wire.Message{Welcome: &wire.Welcome{State: wire.State{Path: bad}}})
			return
		}
		_ = conn.Send(wire.Edits, wire.Message{Paths: &wire.Paths{Added: []byte(bad + "\x00a\x00"), End: true}})
	})
	testkit.WantError(t, g.started("a")[0].Err, "cannot be in its folder")
	g.List()
	g.until("the list", func() bool { return g.Project().Listing > 0 })
	if p := g.Project(); p.Name != "x" || len(p.Unsaved) > 0 || !slices.Equal(p.Paths, []string{"a"}) || p.Trouble == "" || g.Status().People[0].File != "" {
		t.Errorf("%+v, with %+v", p, g.Status().People)
	}
}

func TestAnOlderHostLacksANewService(t *testing.T) {
	g := connectMock(t, wire.State{Folder: &wire.Folder{}}, func(ask wire.Ask, _ wire.Conn) { t.Errorf("it was asked %+v", ask) })
	var ended error
	g.Call(call.Spec[int, int]{Name: "later"}.Request(1, func(int) {}, func(err error) { ended = err }))
	g.until("the end", func() bool { return ended != nil })
	testkit.WantError(t, ended, "too old")
}
