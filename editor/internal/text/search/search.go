// Package search owns finding text: patterns, matches and replacements. It
// reads a document a window at a time, so a search can stop early.
package search

import (
	"context"
	"errors"
	"iter"
	"math"
	"regexp"
	"regexp/syntax"
	"strings"
	"sync"
	"unicode"
	"unicode/utf8"

	"tted/buffer"
	"tted/internal/text/literal"
	"tted/internal/text/template"
	"tted/ttf"
)

// Pattern is what to find. Case matters only if it has a capital letter.
type Pattern struct {
	re      *regexp.Regexp // This is nil for a literal that needs no case folding beyond ASCII.
	literal string
	clues   []literal.Literal // If re has clues, it is oneLine, and each match contains one of them.
	prefix  *literal.Literal  // If this is not nil, each match of re starts with it.
	oneLine bool              // Every match of re lies within a line.
	fold    bool
	regex   bool
	words   *wholeWords // This is nil if parts of words match too.
	afford  Afford      // This is nil unless Bound was called.
}

// Compile makes a Pattern from plain text, or from a regular expression in Go's syntax.
func Compile(text string, regex bool) (*Pattern, error) { return compile(text, regex, false) }

func compile(text string, regex, words bool) (*Pattern, error) {
	p := &Pattern{literal: text, fold: true, regex: regex}
	escaped := false
	for _, r := range text {
		p.fold = p.fold && (escaped || !unicode.IsUpper(r))
		escaped = regex && r == '\\' && !escaped
	}
	if !regex && !words && text != "" && (!p.fold || utf8.RuneCountInString(text) == len(text)) {
		p.clues = []literal.Literal{literal.New(text, p.fold)}
		return p, nil
	}
	if !regex {
		text = regexp.QuoteMeta(text)
	}
	flags := "(?m)"
	if p.fold {
		flags = "(?mi)"
	}
	var err error
	p.re, err = regexp.Compile(flags + text)
	if e, ok := errors.AsType[*syntax.Error](err); ok {
		return p, errors.New(e.Code.String())
	}
	tree, err := syntax.Parse(flags+text, syntax.Perl)
	if err != nil {
		return p, err
	}
	if words {
		p.words, err = newWholeWords(tree)
	} else {
		p.prefix = prefixOf(tree)
	}
	p.oneLine = withinLine(tree)
	if p.oneLine {
		p.clues = literal.Clues(tree)
	}
	return p, err
}

// Exact returns a Pattern for text just as it is written.
func Exact(text string) *Pattern {
	return &Pattern{literal: text, clues: []literal.Literal{literal.New(text, false)}}
}

// appendIndexes adds each match in text as regexp gives it: byte offsets, in pairs.
func (p *Pattern) appendIndexes(found [][]int, text string) [][]int {
	if p.re != nil && p.clues != nil && !p.hasWideCase(text) {
		return p.byLine(found, text)
	}
	if p.re != nil {
		return append(found, p.findAll(text)...)
	}
	for at := 0; ; {
		i := p.index(text[at:])
		if i < 0 {
			return found
		}
		at += i + len(p.literal)
		found = append(found, []int{at - len(p.literal), at})
	}
}

// findAll runs the expression over all of a text.
func (p *Pattern) findAll(text string) [][]int {
	if p.words != nil {
		return p.words.findAll(text)
	}
	return p.re.FindAllStringSubmatchIndex(text, -1)
}

// Match is one place where a pattern was found.
type Match struct {
	From, To buffer.Offset
	window   string
	groups   []int
}

// In returns the matches in a range, as if it were the whole text.
func (p *Pattern) In(doc *buffer.Buffer, from, to buffer.Offset) []Match {
	return new(matcher).in(p, doc, from, to)
}

// matcher keeps its lists from one window to the next, so that many matches make little garbage.
type matcher struct {
	indexes [][]int
	matches []Match
}

// in is Pattern.In, with a result that is good until the next call.
func (m *matcher) in(p *Pattern, doc *buffer.Buffer, from, to buffer.Offset) []Match {
	text := ttf.Plain(doc.Slice(from, to))
	clear(m.matches) // They would keep earlier windows alive.
	m.indexes, m.matches = p.appendIndexes(m.indexes[:0], text), m.matches[:0]
	at, read := max(from, 0), 0
	for _, groups := range m.indexes {
		start := at + buffer.Offset(ttf.Count(text[read:groups[0]]))
		at, read = start+buffer.Offset(ttf.Count(text[groups[0]:groups[1]])), groups[1]
		m.matches = append(m.matches, Match{start, at, text, groups})
	}
	return m.matches
}

// A window is whole lines. It overlaps the next, for matches that span lines.
const (
	windowSize = 1 << 18
	overlap    = 1 << 13
)

func nextLine(doc *buffer.Buffer, at buffer.Offset) buffer.Offset {
	return doc.LineStart(doc.LineOf(at) + 1)
}

// Scan is one pass over a document.
type Scan struct {
	*Pattern
	Doc      *buffer.Buffer
	Progress func(at buffer.Offset)
}

// From yields the matches from the start of the line that holds a position, and
// that start before end. It ends early if ctx does.
func (s Scan) From(ctx context.Context, at, end buffer.Offset) iter.Seq[Match] {
	if s.streams() {
		return s.stream(ctx, s.Doc.LineStart(s.Doc.LineOf(at)), end)
	}
	if s.oneLine && s.afford == nil {
		return s.inPairs(ctx, s.Doc.LineStart(s.Doc.LineOf(at)), end)
	}
	return func(yield func(Match) bool) {
		var window matcher
		at, size := s.Doc.LineStart(s.Doc.LineOf(at)), buffer.Offset(windowSize)
		defer s.affords(0, 0)
		for at < end && ctx.Err() == nil {
			s.Progress(at)
			cut := nextLine(s.Doc, at+size)
			stop := nextLine(s.Doc, cut+overlap)
			if !s.affords(s.Doc.LineOf(at), int(stop-at)) {
				return
			}
			matches, last := window.in(s.Pattern, s.Doc, at, stop), stop == s.Doc.Len()
			for _, m := range matches {
				if m.From < cut && m.To > cut {
					cut = nextLine(s.Doc, m.To)
				}
			}
			if cut >= stop && !last {
				size *= 2 // A match may go on past the window.
				continue
			}
			if last {
				cut = s.end()
			}
			for _, m := range matches {
				if m.From < min(cut, end) && !yield(m) {
					return
				}
			}
			at, size = cut, windowSize
			if last {
				return
			}
		}
	}
}

// inPairs is From for a pattern whose matches lie within lines. Windows then need no overlap, and
// it searches two at once. A scan that is bound does not, as it has only a share of one core.
func (s Scan) inPairs(ctx context.Context, at, end buffer.Offset) iter.Seq[Match] {
	return func(yield func(Match) bool) {
		var windows [2]matcher
		at, end, size := at, min(end, s.end()), s.Doc.Len()
		for at < end && ctx.Err() == nil {
			s.Progress(at)
			middle := nextLine(s.Doc, at+windowSize)
			edges := [3]buffer.Offset{at, middle, nextLine(s.Doc, middle+windowSize)}
			var found [2][]Match
			var second sync.WaitGroup
			if middle < min(end, size) {
				second.Go(func() { found[1] = windows[1].in(s.Pattern, s.Doc, middle, edges[2]) })
			}
			found[0] = windows[0].in(s.Pattern, s.Doc, at, middle)
			second.Wait()
			for i, matches := range found {
				for _, m := range matches {
					inNext := m.From == edges[i+1] && m.From < size // An empty match at the edge is the next window's.
					if m.From < end && !inNext && !yield(m) {
						return
					}
				}
			}
			at = edges[2]
			if at == size {
				return
			}
		}
	}
}

// end returns the position after the last at which a match may start. No line
// follows a final line break, so only \z matches there.
func (s Scan) end() buffer.Offset {
	size := s.Doc.Len()
	if size > 0 && s.Doc.LineStart(s.Doc.Lines()-1) == size && !strings.Contains(s.literal, `\z`) {
		return size
	}
	return size + 1
}

// All yields every match.
func (s Scan) All(ctx context.Context) iter.Seq[Match] { return s.From(ctx, 0, s.Doc.Len()+1) }

// Next returns the first match that starts at or after a position, going round the end.
func (s Scan) Next(ctx context.Context, at buffer.Offset) (Match, bool) {
	for m := range s.From(ctx, at, s.Doc.Len()+1) {
		if m.From >= at {
			return m, true
		}
	}
	for m := range s.From(ctx, 0, at) {
		return m, true
	}
	return Match{}, false
}

// Previous returns the last match that starts before a position, going round the start.
func (s Scan) Previous(ctx context.Context, at buffer.Offset) (found Match, ok bool) {
	for _, end := range []buffer.Offset{at, s.Doc.Len() + 1} {
		for end > 0 && !ok && ctx.Err() == nil {
			start := s.Doc.LineStart(s.Doc.LineOf(end - windowSize))
			for found = range s.From(ctx, start, end) {
				ok = true
			}
			end = start
		}
	}
	return found, ok
}

// Replacer returns a function that gives a match's replacement. With a regular
// expression, the replacement is read by template.Parse.
func (p *Pattern) Replacer(replacement string) func(*buffer.Buffer, Match) string {
	if !p.regex {
		return func(*buffer.Buffer, Match) string { return replacement }
	}
	with := template.Parse(replacement, p.re.SubexpNames())
	if with.Fixed() {
		text := with.Expand(nil, math.MaxInt)
		return func(*buffer.Buffer, Match) string { return text }
	}
	return func(doc *buffer.Buffer, m Match) string {
		// Groups come from the window, unless that has lost raw bytes or the tags of line breaks.
		plain := !strings.ContainsAny(m.window[m.groups[0]:m.groups[1]], "\n\uFFFD")
		offset := func(at int) buffer.Offset { return m.From + buffer.Offset(ttf.Count(m.window[m.groups[0]:at])) }
		group := func(n int) string {
			if m.groups[2*n] < 0 {
				return ""
			}
			if plain {
				return m.window[m.groups[2*n]:m.groups[2*n+1]]
			}
			return doc.Slice(offset(m.groups[2*n]), offset(m.groups[2*n+1]))
		}
		return with.Expand(group, math.MaxInt)
	}
}
