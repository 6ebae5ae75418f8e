package host

import (
	"testing"

	"tted/internal/testkit"
)

func TestSaveReturnsWithTheStateAfterIt(t *testing.T) {
	h := newHouse(t, "")
	for _, g := range []*guest{h.owner(), h.join()} {
		for range 20 {
			testkit.Check(g.add("x").save())
			if g.Status().Modified {
				t.Fatalf("site %d is modified after its save", g.Site())
			}
		}
	}
}
