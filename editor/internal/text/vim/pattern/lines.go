package pattern

import (
	"bytes"
	"iter"
	"slices"

	"tted/buffer"
	"tted/ttf"
)

// Lines are sifted in blocks, whose size in characters grows with the distance covered.
const (
	firstBlock = 1 << 8
	lastBlock  = 1 << 16
	// maxBlock is the most that is copied. A block with a longer line is not sifted.
	maxBlock = 1 << 22
)

// Lines yields those of the lines from first to last in which a match may begin. It goes
// backwards if last is the smaller.
func (m *Matcher) Lines(first, last int) iter.Seq[int] {
	return func(yield func(int) bool) {
		line, backward := first, last < first
		for size := buffer.Offset(firstBlock); m.ctx.Err() == nil; size = min(2*size, lastBlock) {
			var far int
			var lines []int
			if backward {
				far = max(m.text.LineOf(m.text.LineEnd(line)-size), last)
				lines = m.sift(far, line)
				slices.Reverse(lines)
				line = far - 1
			} else {
				far = min(m.text.LineOf(m.text.LineStart(line)+size), last)
				lines = m.sift(line, far)
				line = far + 1
			}
			for _, candidate := range lines {
				if !yield(candidate) {
					return
				}
			}
			if far == last {
				return
			}
		}
	}
}

// sift returns the lines of a block that hold one of the pattern's clues, or all if it has none.
func (m *Matcher) sift(first, last int) (lines []int) {
	from, to := m.text.LineStart(first), m.text.LineEnd(last)
	if m.pattern.clues == nil || to-from > maxBlock {
		for line := first; line <= last; line++ {
			lines = append(lines, line)
		}
		return lines
	}
	block := []byte(ttf.Plain(m.text.Slice(from, to)))
	for _, clue := range m.pattern.clues {
		for line, rest := first, block; ; line++ {
			at := clue.Index(rest)
			if at == len(rest) {
				break
			}
			line += bytes.Count(rest[:at], []byte("\n"))
			lines = append(lines, line)
			_, rest, _ = bytes.Cut(rest[at:], []byte("\n"))
		}
	}
	slices.Sort(lines)
	return slices.Compact(lines)
}

// inLine yields the matches that a search can stop at in a line. As in Vim, each is sought
// from the end of the one before, so which they are does not depend on the caret.
func (m *Matcher) inLine(line int) iter.Seq[Match] {
	return func(yield func(Match) bool) {
		for at := m.text.LineStart(line); ; {
			match, found := m.First(at)
			if !found || !yield(match) {
				return
			}
			at = match.To
			if match.From == match.To {
				at = m.after(at)
			}
			if at >= m.text.LineEnd(line) {
				return
			}
		}
	}
}
