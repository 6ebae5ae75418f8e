package client

import (
	"fmt"
	"maps"
	"math/rand/v2"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/fxamacker/cbor/v2"

	"tted/buffer"
	"tted/internal/testkit"
	"tted/net/internal/wire"
)

func TestListFollowsItsChanges(t *testing.T) {
	random, model := rand.New(rand.NewPCG(1, 2)), map[string]bool{}
	var b listBuilder
	var last, lastCopy []string
	for step := range 300 {
		var added, removed []byte
		for range random.IntN(8) {
			path := fmt.Sprint(random.IntN(30))
			removed = append(append(removed, path...), 0)
			delete(model, path)
		}
		for range random.IntN(8) {
			path := fmt.Sprint(random.IntN(30))
			added, model[path] = append(append(added, path...), 0), true
		}
		early := testkit.Must(b.add(wire.Paths{Added: added}))
		got := testkit.Must(b.add(wire.Paths{Removed: removed, End: true})).paths
		if early != nil || !slices.Equal(got, slices.Sorted(maps.Keys(model))) || !slices.Equal(last, lastCopy) {
			t.Fatalf("step %d: got %q, want %v", step, got, model)
		}
		last, lastCopy = got, slices.Clone(got)
	}
}

// connectMock connects to a folder's host that answers each Ask as serve does.
func connectMock(t *testing.T, state wire.State, serve func(wire.Ask, wire.Conn)) *guest {
	near, far := wire.Pair()
	go func() {
		_, _ = far.Recv(wire.Control)
		_ = far.Send(wire.Control, wire.Message{Welcome: &wire.Welcome{Version: 2, Site: 2, State: state}})
		for {
			conn, err := far.(wire.Trunk).AcceptChannel()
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
	if len(g.heard.Hits) != maxHits {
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

// FuzzFolderAnswers gives a guest any message as each answer that names paths.
func FuzzFolderAnswers(f *testing.F) {
	for _, m := range []wire.Message{
		{Paths: &wire.Paths{Added: []byte("b\x00a/b\x00../c\x00b\x00cut"), Removed: []byte("z\x00"), End: true, Error: "\x1b"}},
		{Hits: &wire.Hits{Hits: []wire.Hit{{Path: "a", Line: -1, Column: 3, Skipped: 9, Len: -2}, {Path: "/a"}}, End: true}},
	} {
		f.Add(testkit.Must(cbor.Marshal(m)))
	}
	f.Fuzz(func(t *testing.T, data []byte) {
		m := wire.Message{Paths: new(wire.Paths), Hits: new(wire.Hits)}
		if cbor.Unmarshal(data, &m) != nil || m.Paths == nil || m.Hits == nil {
			return
		}
		var named []string
		b := listBuilder{paths: []string{"a", "m", "z"}}
		if whole, _ := b.add(*m.Paths); whole != nil {
			named = append(named, whole.paths...)
			if !slices.Equal(whole.paths, slices.Compact(slices.Sorted(slices.Values(whole.paths)))) || strings.Contains(whole.partial, "\x1b") {
				t.Errorf("listed %q", *whole)
			}
		}
		hits, _ := new(hitSieve).pass(*m.Hits)
		for _, h := range hits {
			named = append(named, h.Path)
			if h.Line < 1 || h.Len < 0 || h.Skipped < 0 || h.Skipped >= h.Column {
				t.Errorf("passed %+v", h)
			}
		}
		for _, path := range named {
			if filepath.Join("root", path) != filepath.FromSlash("root/"+path) {
				t.Errorf("passed the path %q", path)
			}
		}
	})
}
