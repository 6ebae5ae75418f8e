package ui

import (
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/charmbracelet/colorprofile"
	"github.com/charmbracelet/x/ansi"
)

func TestFrameCacheKeepsOnlyTheLastFrame(t *testing.T) {
	var cache frameCache[string]
	var built []string
	for _, frame := range [][]string{{"a", "b", "a"}, {"a", "c"}, {"a", "b"}} {
		for _, key := range frame {
			row := cache.get(key, func() string {
				built = append(built, key)
				return key + "!"
			})
			if row != key+"!" {
				t.Errorf("the row of %q is %q", key, row)
			}
		}
		cache.endFrame()
	}
	if want := []string{"a", "b", "c", "b"}; !slices.Equal(built, want) {
		t.Errorf("built %q, want %q", built, want)
	}
}

func TestFrameCacheIsBoundedIfNoFrameEnds(t *testing.T) {
	var cache frameCache[int]
	for key := range 5 * maxFrameRows {
		cache.get(key, func() string { return "" })
	}
	if held := len(cache.current) + len(cache.previous); held > 2*maxFrameRows {
		t.Errorf("it holds %d rows", held)
	}
}

// randomFrame draws a small frame from so few parts that it often differs from another in only one.
func randomFrame(theme *Theme, seed uint64) []string {
	r := rand.New(rand.NewPCG(seed, 0))
	p := painter(10 + r.IntN(2))
	p.Theme, p.Method = theme, []ansi.Method{ansi.WcWidth, ansi.GraphemeWidth}[r.IntN(2)]
	text := func() string { return []string{"", "ab", "日本", "👩‍👩‍👧"}[r.IntN(4)] }
	pen := func() Pen { return []Pen{{}, theme.Selection}[r.IntN(2)] }
	row := func(p Painter) string {
		right := []Piece{{text(), pen()}}[:r.IntN(2)]
		return p.Spread(pen(), []Piece{{text(), pen()}}, right)
	}
	frame := []string{row(p), row(p), row(p), p.KeyHints(KeyHint{text(), text()})}
	box := p.Narrowed(p.Width - 2*r.IntN(2))
	boxed := box.Box([]string{row(box.Narrowed(box.Width - BoxPadding))})
	p.Compose(frame[:3], []Popup{{r.IntN(2), 0, box.Width, boxed}, {r.IntN(2), 1, 2 + r.IntN(2), []string{"x"}}})
	return frame
}

func TestCachedFramesEqualFreshOnes(t *testing.T) {
	newTheme := func() *Theme { return NewTheme("dark", colorprofile.ANSI, true) }
	used := newTheme()
	for seed := range uint64(500) {
		if got, want := randomFrame(used, seed), randomFrame(newTheme(), seed); !slices.Equal(got, want) {
			t.Fatalf("frame %d is\n%q, want\n%q", seed, got, want)
		}
	}
}

func TestAnUnchangedPopupIsNotRenderedAgain(t *testing.T) {
	p := painter(80)
	draw := func() {
		box := p.Narrowed(40)
		rows := box.Box([]string{box.Row(Piece{"né", p.Theme.Strong}), "b"})
		p.Compose([]string{"one", "two", "three", "four"}, []Popup{{X: 2, Width: box.Width, Rows: rows}})
	}
	// Lip Gloss allocates hundreds of times for these rows, and their keys take about ten.
	if allocations := testing.AllocsPerRun(10, draw); allocations > 25 {
		t.Errorf("drawing it again allocates %v times", allocations)
	}
}
