package edit

import (
	"strings"
	"unicode"

	"tted/buffer"
	"tted/editor/internal/text/motion"
	"tted/ttf"
)

// lineReach is how much of a line is read, each way, to judge its brackets and quotes.
const lineReach = 1 << 10

// Pairs is typing in which brackets and quotes close themselves. The zero Pairs
// is plain typing.
type Pairs struct {
	Quotes string // Quotes are the quote characters of the file's language.
	// Added reports whether a character is a closer that Type added.
	Added func(ttf.Pos) bool
}

// closerOf returns what closes a bracket or a quote, or "".
func (p Pairs) closerOf(text string) string {
	switch {
	case p.Added == nil || len(text) != 1:
		return ""
	case strings.Contains(p.Quotes, text):
		return text
	}
	return closers[text]
}

// Type types the text of one key. It also returns the closers that it adds.
func (p Pairs) Type(in Input, text string) (r Result, added []ttf.Pos) {
	closer := p.closerOf(text)
	if closer != "" && in.Selecting() {
		return wrap(in, text, closer), nil
	}
	if closer == "" && (p.Added == nil || len(text) != 1 || !strings.ContainsAny(text, ")]}")) {
		return Type(in, text), nil
	}
	var paired []int
	r = in.each(func(i int, from, to buffer.Offset) splice {
		if from < to {
			return splice{from: from, to: to, text: text}
		}
		if s, ok := p.stepOver(in, from, text); ok {
			return s
		}
		if closer != "" && p.wantsCloser(in, from, text, closer) {
			paired = append(paired, i)
			return splice{from: from, to: to, text: text + closer, back: 1}
		}
		return splice{from: in.blockStart(from, text), to: to, text: text}
	})
	for _, i := range paired {
		added = append(added, r.Selections[i].Caret)
	}
	return r, added
}

// around returns the text of a line before and after a position.
func (in Input) around(at buffer.Offset) (before, after string) {
	line := in.Text.LineOf(at)
	return in.Text.Slice(max(in.Text.LineStart(line), at-lineReach), at), in.Text.Slice(at, min(in.Text.LineEnd(line), at+lineReach))
}

// inString returns the quote that is open at the end of some text, or "", and
// whether a backslash would escape the next character.
func (p Pairs) inString(before string) (open string, escaping bool) {
	for i := range len(before) {
		switch char := before[i : i+1]; {
		case escaping:
		case char == open:
			open = ""
		case open == "" && strings.Contains(p.Quotes, char):
			open = char
		}
		escaping = before[i] == '\\' && !escaping
	}
	return open, escaping
}

// stepOver returns the step past a closer that is there already, if text is that.
func (p Pairs) stepOver(in Input, at buffer.Offset, text string) (splice, bool) {
	if closers[text] != "" {
		return splice{}, false
	}
	added := func(at buffer.Offset) bool {
		return in.Text.Slice(at, at+1) == text && p.Added(in.Text.ToModel(at+1)-1)
	}
	before, after := in.around(at)
	step := splice{from: at, to: at, beyond: at + 1}
	if strings.Contains(p.Quotes, text) {
		open, escaping := p.inString(before)
		return step, !escaping && (added(at) || open == text && strings.HasPrefix(after, text))
	}
	if line := in.Text.LineOf(at); strings.TrimSpace(before+after) == "" && line+1 < in.Text.Lines() {
		// Enter put the closer on the next line, so this empty one was meant for it.
		next := motion.IndentEnd(in.Text, line+1)
		return splice{from: in.Text.LineStart(line), to: in.Text.LineStart(line + 1), beyond: next + 1}, added(next)
	}
	opener := string("([{"[strings.Index(")]}", text)])
	balanced := strings.Count(before+after, opener) == strings.Count(before+after, text)
	return step, added(at) || balanced && strings.HasPrefix(after, text)
}

// wantsCloser reports whether an opener that is typed at a position starts something new.
func (p Pairs) wantsCloser(in Input, at buffer.Offset, opener, closer string) bool {
	before, after := in.around(at)
	open, escaping := p.inString(before)
	inComment := before != "" && strings.TrimRight(before, p.Quotes) == before && in.Style.Quoted(at-1)
	if open != "" || escaping || inComment || after != "" && !strings.ContainsAny(after[:1], " \t)]},;:") {
		return false
	}
	afterWord := strings.TrimRightFunc(before, func(r rune) bool { return unicode.IsLetter(r) || unicode.IsDigit(r) }) != before
	return opener != closer || !afterWord && !strings.HasSuffix(before, opener)
}

// wrap puts a pair around each selection, which stays selected.
func wrap(in Input, opener, closer string) Result {
	var out ttf.Builder
	sels := make([]buffer.Selection, len(in.Selections))
	for i, sel := range in.Selections {
		out.Add(ttf.Run{At: start(sel), Len: 1, Text: opener, New: true})
		out.Add(ttf.Run{At: end(sel), Len: 1, Text: closer, New: true})
		grew := ttf.Pos(2*i + 1)
		sels[i] = buffer.Selection{Anchor: sel.Anchor + grew, Caret: sel.Caret + grew}
	}
	return Result{out.Op(in.Site), sels}
}

// Backspace erases to the left, and takes both halves of an empty pair.
func (p Pairs) Backspace(in Input) Result {
	return in.each(func(_ int, from, to buffer.Offset) splice {
		if from < to {
			return splice{from: from, to: to}
		}
		opener := in.Text.Slice(from-1, from)
		if closer := p.closerOf(opener); closer != "" && closer == in.Text.Slice(to, to+1) && p.opens(in, from) {
			return splice{from: from - 1, to: to + 1}
		}
		return splice{from: in.leftStop(from), to: to}
	})
}

// opens reports whether the bracket or quote before a position starts a pair.
func (p Pairs) opens(in Input, at buffer.Offset) bool {
	before, _ := in.around(at - 1)
	open, escaped := p.inString(before)
	return open == "" && !escaped
}
