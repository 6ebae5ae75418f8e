package tabs_test

import (
	"slices"
	"testing"

	"tted/editor/internal/doc"
	"tted/editor/internal/feature/featuretest"
	"tted/internal/session"
)

func TestAFileThatIsOpenedTwiceGetsOneTab(t *testing.T) {
	e := featuretest.New(t, "")
	b := featuretest.NewSession("b.txt", "")
	e.Host.Files["b.txt"], e.Host.Files["./b.txt"] = b, b
	var opened []*doc.Doc
	for _, path := range []string{"b.txt", "b.txt", "./b.txt"} {
		e.Tabs.Open(path, func(d *doc.Doc, _ error) { opened = append(opened, d) })
	}
	if n := len(e.Host.Pending.Opened); n != 2 {
		t.Errorf("the host was asked %d times for two spellings", n)
	}
	e.Poll()
	if d := e.Tabs.Find("b.txt"); len(e.Tabs.Docs()) != 2 || !slices.Equal(opened, []*doc.Doc{d, d, d}) {
		t.Errorf("there are %d tabs, and the callers got %v", len(e.Tabs.Docs()), opened)
	}
}

func TestRecentPutsTheCurrentFileLast(t *testing.T) {
	e := featuretest.New(t, "")
	for _, path := range []string{"b.txt", "c.txt", "d.txt"} {
		e.Tabs.Take(session.Opened{Path: path, Session: featuretest.NewSession(path, "")})
	}
	e.Tabs.Enter(e.Tabs.Find("d.txt"))
	e.Tabs.Enter(e.Tabs.Find("c.txt"))
	e.Tabs.Enter(e.Tabs.Find("b.txt"))
	if got := e.Tabs.Recent(); !slices.Equal(got, []string{"c.txt", "d.txt", "a.txt", "b.txt"}) {
		t.Errorf("got %v", got)
	}
}

func TestClosingTheLastTabLeavesABlank(t *testing.T) {
	e := featuretest.New(t, "")
	e.Tabs.Close(e.Tabs.First(), session.Drop{File: true})
	if !e.Tabs.First().Blank() || !e.Host.Closed["a.txt"].File {
		t.Errorf("the first tab is %q, and the host closed %v", e.Tabs.First().Name(), e.Host.Closed)
	}
}
