package ex

import (
	"context"
	"fmt"
	"iter"
	"strings"

	"tted/buffer"
	"tted/editor/internal/text/vim/locate"
	"tted/editor/internal/text/vim/pattern"
	"tted/ttf"
)

// Result is what a substitution comes to.
type Result struct {
	// Matches counts the matches, and Lines the lines on which they start.
	Matches, Lines int
	// LastLine is the line of the new text on which the last replacement ends. The caret goes
	// to its first character that is not blank, if anything was replaced.
	LastLine int
	// Last is where the last match starts in the old text, and Breaks counts its replacement's line breaks.
	Last   buffer.Offset
	Breaks int
}

// Changes yields the smallest changes that make the substitution, in order, and fills in
// result as it goes. It ends early if ctx does.
func (s *Substitute) Changes(ctx context.Context, text *buffer.Buffer, result *Result) iter.Seq[buffer.Change] {
	return func(yield func(buffer.Change) bool) {
		for whole := range s.Replacements(ctx, text, result) {
			change := trim(text, whole)
			if (change.From < change.To || change.Text != "") && !yield(change) {
				return
			}
		}
	}
}

// Replacements is Changes with one change for each whole match.
func (s *Substitute) Replacements(ctx context.Context, text *buffer.Buffer, result *Result) iter.Seq[buffer.Change] {
	return func(yield func(buffer.Change) bool) {
		*result = Result{}
		end := text.LineEnd(locate.LastLine(text))
		previousLine, added := -1, 0
		for match := range s.matches(ctx, text) {
			line := text.LineOf(match.From)
			result.Matches++
			if line != previousLine {
				result.Lines++
			}
			previousLine = line
			if s.CountOnly {
				continue
			}
			change := buffer.Change{From: match.From, To: min(match.To, end), Text: expand(s.replacement, text, match)}
			result.Last, result.Breaks = change.From, strings.Count(ttf.Plain(change.Text), "\n")
			result.LastLine = line + added + result.Breaks
			added += result.Breaks - (text.LineOf(change.To) - line)
			if !yield(change) {
				return
			}
		}
	}
}

// matches yields the matches that the command is for.
func (s *Substitute) matches(ctx context.Context, text *buffer.Buffer) iter.Seq[pattern.Match] {
	return func(yield func(pattern.Match) bool) {
		matcher, done := s.Pattern.Matcher(ctx, text), -1
		ends := ends{ofRange: text.LineEnd(s.Last), ofText: text.LineEnd(locate.LastLine(text))}
		for line := range matcher.Lines(s.First, s.Last) {
			if line <= done {
				continue
			}
			var more bool
			done, more = s.matchLine(matcher, text, line, ends, yield)
			if !more {
				return
			}
		}
	}
}

// ends is where the last line of a command's range ends, and the last line of the text.
type ends struct{ ofRange, ofText buffer.Offset }

// matchLine yields the matches of a line, and of those that they join to it. It returns the
// last of these lines, and whether yield wants more.
func (s *Substitute) matchLine(matcher *pattern.Matcher, text *buffer.Buffer, line int, ends ends, yield func(pattern.Match) bool) (int, bool) {
	at, lineEnd := text.LineStart(line), text.LineEnd(line)
	for previousEnd := buffer.Offset(-1); at <= ends.ofRange; {
		match, found := matcher.First(at)
		if !found || match.From > ends.ofText {
			break
		}
		if match.To == previousEnd { // An empty match straight after another does not count.
			at = matcher.After(at)
		} else {
			if !yield(match) {
				return line, false
			}
			at, previousEnd = match.To, match.To
			if at > lineEnd {
				line = text.LineOf(at)
				lineEnd = text.LineEnd(line)
				continue
			}
		}
		if !s.global || at > lineEnd || at == lineEnd && !s.Pattern.Multiline() {
			break
		}
	}
	return line, true
}

// trim leaves out of a change what it would keep at either end, so that others' carets there stay.
func trim(text *buffer.Buffer, change buffer.Change) buffer.Change {
	old := text.Slice(change.From, change.To)
	for old != "" {
		size := ttf.Skip(old, 1)
		if change.Text == "" || old[:size] != change.Text[:ttf.Skip(change.Text, 1)] {
			break
		}
		old, change.Text = old[size:], change.Text[size:]
		change.From++
	}
	same := min(ttf.Count(old), ttf.Count(change.Text))
	old = old[ttf.Skip(old, ttf.Count(old)-same):]
	tail := change.Text[ttf.Skip(change.Text, ttf.Count(change.Text)-same):]
	kept, keptSize := 0, 0
	for old != "" {
		oldSize, size := ttf.Skip(old, 1), ttf.Skip(tail, 1)
		kept, keptSize = kept+1, keptSize+size
		if old[:oldSize] != tail[:size] {
			kept, keptSize = 0, 0
		}
		old, tail = old[oldSize:], tail[size:]
	}
	change.To -= buffer.Offset(kept)
	change.Text = change.Text[:len(change.Text)-keptSize]
	return change
}

// Report returns what to tell the user, which may be nothing, or else the error of finding no match.
func (s *Substitute) Report(r Result) (string, error) {
	switch {
	case r.Matches == 0 && s.quiet:
		return "", nil
	case r.Matches == 0:
		return "", s.Pattern.NotFound()
	case s.CountOnly:
		return count(r.Matches, "match", "matches") + " on " + count(r.Lines, "line", "lines"), nil
	}
	return count(r.Matches, "substitution", "substitutions") + " on " + count(r.Lines, "line", "lines"), nil
}

func count(n int, one, many string) string {
	if n == 1 {
		return "1 " + one
	}
	return fmt.Sprintf("%d %s", n, many)
}
