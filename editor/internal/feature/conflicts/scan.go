package conflicts

import (
	"context"
	"iter"
	"slices"
	"strings"

	"tted/buffer"
)

const (
	minMarker = 7   // This is git's usual size of a marker. A project may set a larger one.
	maxMarker = 256 // Only this many characters of a marker's line are read.
)

// conflict is the lines of one conflict's markers.
type conflict struct {
	open, base, middle, end int // Base equals middle unless the common ancestor's lines are shown.
	// ambiguous reports that several lines could be the middle marker.
	ambiguous bool
}

// marker is a line that looks like one of git's markers.
type marker struct {
	line, size int
	sign       byte
	label      string
}

// markerAt reads a line as a marker.
func markerAt(text *buffer.Buffer, line int) (marker, bool) {
	start := text.LineStart(line)
	head := strings.TrimSuffix(text.Slice(start, min(text.LineEnd(line), start+maxMarker)), "\r")
	if head == "" || !isSign(head[0]) {
		return marker{}, false
	}
	rest := strings.TrimLeft(head, head[:1])
	m := marker{line: line, size: len(head) - len(rest), sign: head[0], label: strings.TrimSpace(rest)}
	return m, m.size >= minMarker && (rest == "" || rest[0] == ' ' && m.sign != '=')
}

func isSign(b byte) bool { return b == '<' || b == '|' || b == '=' || b == '>' }

// markers yields the markers from a line on.
func markers(ctx context.Context, text *buffer.Buffer, line int) iter.Seq[marker] {
	return func(yield func(marker) bool) {
		atStart := true
		for chunk := range text.ChunksIn(text.LineStart(line), text.Len()) {
			for chunk != "" {
				if atStart && isSign(chunk[0]) && (len(chunk) == 1 || chunk[1] == chunk[0]) {
					if m, ok := markerAt(text, line); ok && !yield(m) {
						return
					}
				}
				_, chunk, atStart = strings.Cut(chunk, "\n")
				if atStart {
					line++
				}
			}
			if ctx.Err() != nil {
				return
			}
		}
	}
}

// scan finds at most limit whole conflicts from a line on. It also reports whether it met an
// opening marker, whole conflict or not. Smaller markers inside a conflict are its text, and so
// are the larger ones that git may put among the common ancestor's lines.
func scan(ctx context.Context, text *buffer.Buffer, line, limit int) (found []conflict, opened bool) {
	var open marker
	var base int
	var middles []int
	for m := range markers(ctx, text, line) {
		switch {
		case m.sign == '<' && (open.size == 0 || m.size == open.size || m.size > open.size && base == 0):
			open, base, middles, opened = m, 0, nil, true
		case m.size != open.size:
		case m.sign == '|' && base == 0:
			base, middles = m.line, nil
		case m.sign == '=':
			middles = append(middles, m.line)
		case m.sign == '>' && len(middles) > 0:
			c := conflict{open: open.line, base: base, end: m.line}
			c.middle, c.ambiguous = pickMiddle(text, middles, open.size)
			if base == 0 {
				c.base = c.middle
			}
			found, open = append(found, c), marker{}
			if len(found) == limit {
				return found, true
			}
		}
	}
	return found, opened
}

// pickMiddle tells the middle marker from the underlines of headings, which are as long as the line above.
func pickMiddle(text *buffer.Buffer, candidates []int, size int) (line int, ambiguous bool) {
	first := candidates[0]
	if len(candidates) == 1 {
		return first, false
	}
	candidates = slices.DeleteFunc(candidates, func(line int) bool {
		_, belowMarker := markerAt(text, line-1)
		return !belowMarker && int(text.LineEnd(line-1)-text.LineStart(line-1)) == size
	})
	if len(candidates) != 1 {
		return first, true
	}
	return candidates[0], false
}

// resolve returns the deletions that leave only the chosen sides. The text that stays is not
// written again, so it keeps its authors and whatever someone is typing in it.
func (c conflict) resolve(text *buffer.Buffer, ours, theirs bool) []buffer.Change {
	var changes []buffer.Change
	drop := func(first, last int) {
		from, to := text.LineStart(first), text.LineStart(last+1)
		if n := len(changes); n > 0 && changes[n-1].To == from {
			changes[n-1].To = to
		} else {
			changes = append(changes, buffer.Change{From: from, To: to})
		}
	}
	drop(c.open, c.open)
	if !ours {
		drop(c.open+1, c.base-1)
	}
	drop(c.base, c.middle)
	if !theirs {
		drop(c.middle+1, c.end-1)
	}
	drop(c.end, c.end)
	return changes
}
