package merge

import (
	"slices"
	"sort"
	"strings"
	"unicode"
	"unicode/utf8"

	"github.com/aymanbagabas/go-udiff/lcs"

	"tted/buffer"
	"tted/ttf"
)

// diff returns small changes that turn a into b. It compares lines, then the
// words of the lines that differ. It never compares letters inside words,
// where chance matches would tangle one person's word with another's.
func diff(a, b *buffer.Buffer) []buffer.Change {
	const step = 1 << 14
	from, aEnd, bEnd := buffer.Offset(0), a.Len(), b.Len()
	for from+step <= min(aEnd, bEnd) && a.Slice(from, from+step) == b.Slice(from, from+step) {
		from += step
	}
	from = max(a.LineStart(a.LineOf(from)), from-step)
	for from+2*step <= min(aEnd, bEnd) && a.Slice(aEnd-2*step, aEnd) == b.Slice(bEnd-2*step, bEnd) {
		aEnd, bEnd = aEnd-step, bEnd-step
	}
	d := differ{at: from}
	d.compare(lines(a.Slice(from, aEnd)), lines(b.Slice(from, bEnd)), 0, d.changedLines)
	return d.changes
}

// differ walks both texts from left to right.
type differ struct {
	at      buffer.Offset
	changes []buffer.Change
}

// maxRounds bounds the depth of compare, and so its time to maxRounds passes.
const maxRounds = 12

// compare skips the tokens that a and b share and hands the rest to changed.
// The library's search gives up after some dozens of differences, and values a
// space like a word, so the inputs are first cut at tokens that occur once on
// each side.
func (d *differ) compare(a, b []string, round int, changed func(a, b []string)) {
	for len(a) > 0 && len(b) > 0 && a[0] == b[0] {
		d.skip(a[:1])
		a, b = a[1:], b[1:]
	}
	if len(a) == 0 || len(b) == 0 || round == maxRounds {
		changed(a, b)
		return
	}
	gaps := betweenAnchors(a, b)
	if gaps == nil {
		gaps = lcs.DiffLines(a, b)
	}
	next := 0
	for _, g := range gaps {
		d.skip(a[next:g.Start])
		next = g.End
		if x, y := a[g.Start:g.End], b[g.ReplStart:g.ReplEnd]; len(x) == len(a) && len(y) == len(b) {
			changed(x, y)
		} else {
			d.compare(x, y, round+1, changed)
		}
	}
	d.skip(a[next:])
}

// betweenAnchors returns the gaps between the longest ordered series of tokens
// that are unique to both sides, or nil if there are no such tokens.
func betweenAnchors(a, b []string) []lcs.Diff {
	type seen struct{ inA, inB, atB int }
	counts := make(map[string]seen, len(a))
	for _, token := range a {
		s := counts[token]
		s.inA++
		counts[token] = s
	}
	for j, token := range b {
		if s, ok := counts[token]; ok {
			counts[token] = seen{s.inA, s.inB + 1, j}
		}
	}
	type anchor struct {
		i, j int
		prev *anchor
	}
	var ends []*anchor // ends[k] closes the best series of length k+1
	for i, token := range a {
		if s := counts[token]; s.inA == 1 && s.inB == 1 && token != " " {
			k := sort.Search(len(ends), func(k int) bool { return ends[k].j > s.atB })
			next := &anchor{i: i, j: s.atB}
			if k > 0 {
				next.prev = ends[k-1]
			}
			if k == len(ends) {
				ends = append(ends, nil)
			}
			ends[k] = next
		}
	}
	if len(ends) == 0 {
		return nil
	}
	gaps := []lcs.Diff{}
	i, j := len(a), len(b)
	for at := ends[len(ends)-1]; at != nil; at = at.prev {
		if at.i+1 < i || at.j+1 < j {
			gaps = append(gaps, lcs.Diff{Start: at.i + 1, End: i, ReplStart: at.j + 1, ReplEnd: j})
		}
		i, j = at.i, at.j
	}
	gaps = append(gaps, lcs.Diff{End: i, ReplEnd: j})
	slices.Reverse(gaps)
	return gaps
}

func (d *differ) skip(tokens []string) {
	for _, token := range tokens {
		d.at += buffer.Offset(ttf.Count(token))
	}
}

// maxRefined is the most text, in bytes, that is compared word by word at once.
const maxRefined = 1 << 20

func (d *differ) changedLines(a, b []string) {
	if len(a) == len(b) && len(a) > 8 { // such as a block that was indented
		for i := range a {
			d.changedLines(a[i:i+1], b[i:i+1])
		}
		return
	}
	if x, y := strings.Join(a, ""), strings.Join(b, ""); len(x)+len(y) <= maxRefined {
		d.compare(words(x), words(y), 0, d.replace)
	} else {
		d.replace([]string{x}, []string{y})
	}
}

func (d *differ) replace(a, b []string) {
	x, y := strings.Join(a, ""), strings.Join(b, "")
	end := d.at + buffer.Offset(ttf.Count(x))
	inside := func(s string, i int) bool { return i < len(s) && !utf8.RuneStart(s[i]) }
	head := 0
	for head < min(len(x), len(y)) && x[head] == y[head] {
		head++
	}
	for inside(x, head) || inside(y, head) {
		head--
	}
	d.at += buffer.Offset(ttf.Count(x[:head]))
	x, y = x[head:], y[head:]
	tail := 0
	for tail < min(len(x), len(y)) && x[len(x)-1-tail] == y[len(y)-1-tail] {
		tail++
	}
	for inside(x, len(x)-tail) {
		tail--
	}
	if x != y {
		to := end - buffer.Offset(ttf.Count(x[len(x)-tail:]))
		d.changes = append(d.changes, buffer.Change{From: d.at, To: to, Text: strings.Clone(y[:len(y)-tail])})
	}
	d.at = end
}

func lines(text string) (tokens []string) {
	for text != "" {
		n := len(text)
		if i := strings.IndexByte(text, '\n'); i >= 0 {
			n = i + ttf.Skip(text[i:], 1)
		}
		tokens, text = append(tokens, text[:n]), text[n:]
	}
	return tokens
}

// words cuts text into words and single other characters.
func words(text string) (tokens []string) {
	for text != "" {
		n := strings.IndexFunc(text, func(r rune) bool { return !unicode.IsLetter(r) && !unicode.IsDigit(r) })
		if n == 0 {
			n = ttf.Skip(text, 1)
		} else if n < 0 {
			n = len(text)
		}
		tokens, text = append(tokens, text[:n]), text[n:]
	}
	return tokens
}
