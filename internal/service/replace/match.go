package replace

import (
	"iter"
	"strings"

	"tted/buffer"
	"tted/internal/disk/folder/scan"
	"tted/internal/text/template"
	"tted/ttf"
)

// matcher yields the changes to a text, in order.
type matcher func(text string) iter.Seq[buffer.Change]

// exactMatcher replaces plain text, which may span lines.
func exactMatcher(find, with string) matcher {
	length := buffer.Offset(ttf.Count(find))
	return func(text string) iter.Seq[buffer.Change] {
		return func(yield func(buffer.Change) bool) {
			var at buffer.Offset
			for rest := ttf.Plain(text); ; at += length {
				before, after, found := strings.Cut(rest, find)
				at += buffer.Offset(ttf.Count(before))
				if !found || !yield(buffer.Change{From: at, To: at + length, Text: with}) {
					return
				}
				rest = after
			}
		}
	}
}

// lineMatcher replaces what the project's search finds, and every further match on its line.
func lineMatcher(pattern *scan.Pattern, with template.Template) matcher {
	return func(text string) iter.Seq[buffer.Change] {
		return func(yield func(buffer.Change) bool) {
			c := cursor{plain: ttf.Plain(text), stored: text}
			start := 0
			for line := range strings.Lines(c.plain) {
				for groups := range pattern.Matches([]byte(strings.TrimSuffix(line, "\n"))) {
					c.advance(start + groups[0])
					group := func(n int) string { return c.slice(start+groups[2*n], start+groups[2*n+1]) }
					length := buffer.Offset(ttf.Count(line[groups[0]:groups[1]]))
					if !yield(buffer.Change{From: c.chars, To: c.chars + length, Text: with.Expand(group, maxAdded)}) {
						return
					}
				}
				start += len(line)
			}
		}
	}
}

// cursor is one place in two forms of a text: the plain one that is matched, and the stored one
// that still has its raw bytes.
type cursor struct {
	plain, stored     string
	atPlain, atStored int
	chars             buffer.Offset
}

func (c *cursor) advance(toPlain int) {
	n := ttf.Count(c.plain[c.atPlain:toPlain])
	c.atStored += ttf.Skip(c.stored[c.atStored:], n)
	c.atPlain = toPlain
	c.chars += buffer.Offset(n)
}

// slice returns the stored form of a range of the plain text, which is empty or lies ahead.
func (c *cursor) slice(from, to int) string {
	if from == to {
		return ""
	}
	ahead := *c
	ahead.advance(from)
	start := ahead.atStored
	ahead.advance(to)
	return c.stored[start:ahead.atStored]
}
