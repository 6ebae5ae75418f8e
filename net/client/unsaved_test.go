package client

import (
	"fmt"
	"slices"
	"testing"

	"tted/internal/testkit"
	"tted/net/internal/wire"
)

func TestEveryUnsavedFileIsCountedOnce(t *testing.T) {
	const files = wire.MaxUnsaved + 5
	g := newTestHost(t).owner()
	for i := range files - 1 {
		s := add(g.open(fmt.Sprintf("f%03d", i)), "x")
		testkit.Must(s.Sync(g.ctx))
		g.Release(s, Drop{})
	}
	g.sees(add(g.open("last"), "x"), "x")
	g.until("the count", func() bool {
		p := g.Project()
		return len(p.Unsaved) == wire.MaxUnsaved+1 && p.MoreUnsaved == 4
	})
	if !slices.Contains(g.Project().Unsaved, "last") {
		t.Error("the open file is not named")
	}
}
