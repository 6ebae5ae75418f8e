package merge

import (
	"strings"
	"unicode/utf8"

	"tted/buffer"
	"tted/ttf"
)

// Changes returns small changes that turn a into b. It compares lines, then the
// words of each line that changed. No change takes part of one line to make
// another, so an edit made meanwhile stays on its own line.
func Changes(a, b *buffer.Buffer) (changes []buffer.Change) {
	if a.SameText(b) { // This copies nothing, unlike a comparison.
		return nil
	}
	line, at := 0, buffer.Offset(0)
	for _, e := range compare(a, b).script(otherSide{}) {
		if e.from != line {
			at = a.LineStart(e.from)
		}
		old, done := strings.Join(e.old, ""), 0
		advance := func(to int) buffer.Offset {
			at, done = at+buffer.Offset(ttf.Count(old[done:to])), to
			return at
		}
		for _, r := range replacements(old, strings.Join(e.new, "")) {
			r = r.trimmed(old)
			changes = append(changes, buffer.Change{From: advance(r.from), To: advance(r.to), Text: strings.Clone(r.text)})
		}
		advance(len(old))
		line = e.to()
	}
	return changes
}

// replacement is a change within a string, in bytes.
type replacement struct {
	from, to int
	text     string
}

// maxRefined is the most text, in bytes, that is compared word by word at once.
const maxRefined = 1 << 20

// replacements compares two strings by words. It never compares letters inside
// words, where chance matches would tangle one person's word with another's.
func replacements(old, now string) (found []replacement) {
	if old == "" || now == "" || len(old)+len(now) > maxRefined {
		return []replacement{{0, len(old), now}}
	}
	if bare(old) == bare(now) && strings.Count(old, "\n") == 1 && strings.Count(now, "\n") == 1 {
		return respacings(old, now)
	}
	a, b := words(old), words(now)
	at, next := 0, 0
	advance := func(to int) int {
		for ; next < to; next++ {
			at += len(a[next])
		}
		return at
	}
	for _, g := range gaps(a, b) {
		found = append(found, replacement{advance(g.Start), advance(g.End), strings.Join(b[g.ReplStart:g.ReplEnd], "")})
	}
	return found
}

// trimmed returns r without the text at its ends that it would leave unchanged.
func (r replacement) trimmed(old string) replacement {
	head, tail := commonEnds(old[r.from:r.to], r.text)
	return replacement{r.from + head, r.to - tail, r.text[head : len(r.text)-tail]}
}

// commonEnds returns the size of the whole characters that two strings start
// with, and of those that the rest of them end with.
func commonEnds(x, y string) (head, tail int) {
	inside := func(s string, i int) bool { return i < len(s) && !utf8.RuneStart(s[i]) }
	for head < min(len(x), len(y)) && x[head] == y[head] {
		head++
	}
	for inside(x, head) || inside(y, head) {
		head--
	}
	x, y = x[head:], y[head:]
	for tail < min(len(x), len(y)) && x[len(x)-1-tail] == y[len(y)-1-tail] {
		tail++
	}
	for inside(x, len(x)-tail) {
		tail--
	}
	return head, tail
}
