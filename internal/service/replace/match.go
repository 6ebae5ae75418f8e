package replace

import (
	"iter"
	"regexp"
	"slices"
	"strconv"
	"strings"

	"tted/buffer"
	"tted/internal/disk/folder/scan"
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
func lineMatcher(pattern *scan.Pattern, with template) matcher {
	return func(text string) iter.Seq[buffer.Change] {
		return func(yield func(buffer.Change) bool) {
			c := cursor{plain: ttf.Plain(text), stored: text}
			start := 0
			for line := range strings.Lines(c.plain) {
				for groups := range pattern.Matches([]byte(strings.TrimSuffix(line, "\n"))) {
					c.advance(start + groups[0])
					group := func(n int) string { return c.slice(start+groups[2*n], start+groups[2*n+1]) }
					length := buffer.Offset(ttf.Count(line[groups[0]:groups[1]]))
					if !yield(buffer.Change{From: c.chars, To: c.chars + length, Text: with.expand(group)}) {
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

// template is a replacement, as a row of texts and groups.
type template []part

// part is a group of the match or, if group is negative, a text.
type part struct {
	text  string
	group int
}

var (
	reference = regexp.MustCompile(`\\[nt\\$0-9]|\$\$|\$[0-9]+|\$\w+|\$\{\w+\}`)
	escapes   = map[string]string{`\n`: "\n", `\t`: "\t", `\\`: `\`, `\$`: "$", "$$": "$"}
)

// parseTemplate reads the replacement for an expression. $1, \1, $name and ${name} stand
// for groups, and \n and \t as usual. What names no group is text.
func parseTemplate(text string, groups []string) (t template) {
	end := 0
	for _, at := range reference.FindAllStringIndex(text, -1) {
		t = append(t, part{text[end:at[0]], -1}, parseReference(text[at[0]:at[1]], groups))
		end = at[1]
	}
	return append(t, part{text[end:], -1})
}

func parseReference(text string, groups []string) part {
	if char, ok := escapes[text]; ok {
		return part{char, -1}
	}
	name := strings.Trim(text[1:], "{}")
	if n, err := strconv.Atoi(name); err == nil && n < len(groups) {
		return part{group: n}
	}
	return part{text, slices.Index(groups, name)}
}

// expand stops once the text is over the limit of an edit, which then refuses it.
func (t template) expand(group func(int) string) string {
	var out strings.Builder
	for _, p := range t {
		switch {
		case out.Len() > maxAdded:
		case p.group < 0:
			out.WriteString(p.text)
		default:
			out.WriteString(group(p.group))
		}
	}
	return out.String()
}
