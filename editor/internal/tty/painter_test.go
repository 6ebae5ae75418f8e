package tty

import (
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	tea "charm.land/bubbletea/v2"
	uv "github.com/charmbracelet/ultraviolet"
	"github.com/charmbracelet/x/ansi"
	"github.com/charmbracelet/x/vt"
)

var (
	testPens  = []string{"\x1b[0m", "\x1b[0;1m", "\x1b[0;38;5;9;48;5;4m"}
	testChars = strings.Split("a,b,c,d,e,f,g,h,i, , , , ,m,é,▎", ",")
)

// piece is a character with its pen.
func piece(r *rand.Rand, pen int) string {
	if r.IntN(150) == 0 {
		return testPens[pen] + []string{"日", "e\u0301"}[r.IntN(2)]
	}
	return testPens[pen] + testChars[r.IntN(len(testChars))]
}

func editRows(r *rand.Rand, rows [][]string) {
	y := r.IntN(len(rows))
	x := r.IntN(len(rows[y]) + 1)
	switch region := rows[y : y+1+r.IntN(len(rows)-y)]; r.IntN(4) {
	case 0:
		rows[y] = slices.Delete(rows[y], x, min(x+1+r.IntN(9), len(rows[y])))
	case 1:
		by := r.IntN(len(region))
		copy(region, slices.Concat(region[by:], region[:by]))
	default:
		pen := r.IntN(len(testPens))
		for range 1 + r.IntN(1+r.IntN(20)) {
			rows[y] = slices.Insert(rows[y], x, piece(r, pen))
		}
	}
}

func TestATerminalShowsEachFrame(t *testing.T) {
	for seed := range uint64(12) {
		r := rand.New(rand.NewPCG(seed, 0))
		p := painter{width: 2 + r.IntN(50), height: 1 + r.IntN(12)}
		terminal, rows := vt.NewEmulator(p.width, p.height), make([][]string, p.height)
		for step := range 150 {
			editRows(r, rows)
			var lines []string
			for _, row := range rows {
				for ansi.StringWidth(strings.Join(row, "")) > p.width {
					row = row[:len(row)-1]
				}
				lines = append(lines, strings.Join(row, "")+testPens[0])
			}
			frame := tea.View{Content: strings.Join(lines, "\n")}
			if r.IntN(4) > 0 {
				frame.Cursor = tea.NewCursor(r.IntN(p.width), r.IntN(p.height))
			}
			p.lost = step == 0
			_, _ = terminal.Write(p.paint(frame))
			want := uv.NewScreenBuffer(p.width, p.height)
			uv.NewStyledString(frame.Content).Draw(want, want.Bounds())
			c := frame.Cursor
			if terminal.Render() != want.Render() || terminal.CursorHidden() != (c == nil) || c != nil && terminal.CursorPosition() != uv.Pos(c.X, c.Y) {
				t.Fatalf("seed %d, step %d: %q gives\n%s\nwant\n%s", seed, step, p.out, terminal.Render(), want.Render())
			}
		}
	}
}

func TestLittleIsWrittenForAKeyOrAScroll(t *testing.T) {
	var lines []string
	for _, word := range strings.Fields("one two three four five six seven") {
		lines = append(lines, strings.Repeat(word+" ", 12))
	}
	p := painter{width: 80, height: 6}
	for i, rows := range [][]string{lines[:6], lines[1:], append([]string{"x" + lines[1]}, lines[2:]...), lines[1:], lines[1:]} {
		out := p.paint(tea.View{Content: strings.Join(rows, "\n")})
		if most := []int{500, 110, 20, 12, 0}[i]; len(out) > most {
			t.Errorf("frame %d takes %q", i, out)
		}
	}
}
