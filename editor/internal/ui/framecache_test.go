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

// chosenFrame draws a small frame. Each decision about it takes the next of some choices.
func chosenFrame(theme *Theme, choices []int) []string {
	choose := func(n int) int {
		choice := choices[0] % n
		choices = choices[1:]
		return choice
	}
	p := painter(10 + choose(2))
	p.Theme, p.Method = theme, []ansi.Method{ansi.WcWidth, ansi.GraphemeWidth}[choose(2)]
	text := func() string { return []string{"", "ab", "日本", "👩‍👩‍👧"}[choose(4)] }
	pen := func() Pen { return []Pen{{}, theme.Selection}[choose(2)] }
	row := func(p Painter) string {
		right := []Piece{{text(), pen()}}[:choose(2)]
		return p.Spread(pen(), []Piece{{text(), pen()}}, right)
	}
	frame := []string{row(p), row(p), row(p), p.KeyHints(KeyHint{text(), text()})}
	box := p.Narrowed(p.Width - 2*choose(2))
	boxed := box.Box([]string{row(box.Narrowed(box.Width - BoxPadding))})
	p.Compose(frame[:3], []Popup{{choose(2), 0, box.Width, boxed}, {choose(2), 1, 2 + choose(2), []string{"x"}}})
	return frame
}

func TestCachedFramesEqualFreshOnes(t *testing.T) {
	newTheme := func() *Theme { return NewTheme("dark", colorprofile.ANSI, true) }
	used := newTheme()
	r, choices := rand.New(rand.NewPCG(1, 0)), make([]int, 34)
	for frame := range 1000 {
		choices[r.IntN(len(choices))]++ // A key that lacks this one decision then finds a wrong row.
		if got, want := chosenFrame(used, choices), chosenFrame(newTheme(), choices); !slices.Equal(got, want) {
			t.Fatalf("frame %d is\n%q, want\n%q", frame, got, want)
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
