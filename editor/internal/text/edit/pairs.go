package edit

import (
	"strings"
	"unicode/utf8"

	"tted/buffer"
	"tted/editor/internal/text/motion"
	"tted/ttf"
)

// lineReach is how much of a line is read, each way, to judge its brackets and quotes.
const lineReach = 1 << 10

// Pairs is typing in which brackets and quotes close themselves. The zero Pairs
// is plain typing.
type Pairs struct {
	Quotes     string   // Quotes are the quote characters of the file's language.
	LongQuotes string   // LongQuotes are those whose strings can go on over several lines.
	Comments   []string // Comments are the marks that start a comment.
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
		return in.typeAt(from, text)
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

// isAdded reports whether the character at a position is a closer that Type added.
func (p Pairs) isAdded(in Input, at buffer.Offset) bool {
	return p.Added != nil && at < in.Text.Len() && p.Added(in.Text.ToModel(at+1)-1)
}

// stepOver returns the step past a closer that is there already, if text is that.
func (p Pairs) stepOver(in Input, at buffer.Offset, text string) (splice, bool) {
	if closers[text] != "" {
		return splice{}, false
	}
	before, after := in.around(at)
	state := p.scan(before)
	step := splice{from: at, to: at, beyond: at + 1}
	isNext := strings.HasPrefix(after, text)
	if strings.Contains(p.Quotes, text) {
		return step, isNext && !state.escaping && (p.isAdded(in, at) || state.quote == text)
	}
	if isNext {
		opener := string("([{"[strings.Index(")]}", text)])
		return step, p.isAdded(in, at) || strings.Count(before+after, opener) == strings.Count(before+after, text)
	}
	if state.literal() || strings.Contains(state.brackets, text) && !strings.Contains(after, text) {
		return splice{}, false // It is only text, or it closes a bracket of this line that was given no closer.
	}
	return p.reachCloser(in, at, text, strings.TrimSpace(before) == "")
}

// reachCloser steps past an added closer from which only blanks and other added closers part the
// caret. Those go: the user has not typed them, and has now closed the bracket around them.
func (p Pairs) reachCloser(in Input, at buffer.Offset, text string, startsLine bool) (splice, bool) {
	ahead := in.Text.Slice(at, at+lineReach)
	for i, char := range []byte(ahead) {
		place := at + buffer.Offset(i)
		switch {
		case char == ' ' || char == '\t' || char == '\n':
		case !p.isAdded(in, place):
			return splice{}, false
		case char != text[0]:
		case startsLine && strings.Contains(ahead[:i], "\n"): // The closer keeps its own line, with its indent.
			return splice{from: in.Text.LineStart(in.Text.LineOf(at)), to: in.Text.LineStart(in.Text.LineOf(place)), beyond: place + 1},
				place == motion.IndentEnd(in.Text, in.Text.LineOf(place))
		default:
			return splice{from: at, to: place, beyond: place + 1}, true
		}
	}
	return splice{}, false
}

// wantsCloser reports whether an opener that is typed at a position starts something new.
func (p Pairs) wantsCloser(in Input, at buffer.Offset, opener, closer string) bool {
	before, after := in.around(at)
	if after != "" && !strings.ContainsAny(after[:1], " \t)]},;:") {
		return false
	}
	colouredAsText := before != "" && strings.TrimRight(before, p.Quotes) == before && in.Style.Quoted(at-1)
	if state := p.scan(before); state.literal() || state.escaping || colouredAsText || p.inLongString(in, at) {
		return false
	}
	if opener != closer {
		return !strings.HasSuffix(before, "'") // Where ' is no quote, it may still start a character.
	}
	last, _ := utf8.DecodeLastRuneInString(before)
	return before == "" || strings.ContainsRune(" \t([{,=:+", last)
}

// Newline is Newline, but it first takes away an added quote whose string cannot go on in the next line.
func (p Pairs) Newline(in Input) Result {
	return in.each(func(_ int, from, to buffer.Offset) splice {
		next := in.Text.Slice(to, to+1)
		continued := strings.Contains(p.LongQuotes, next) || in.Text.Slice(from-1, from) == `\`
		if from == to && !continued && strings.Contains(p.Quotes, next) && p.isAdded(in, to) {
			to++
		}
		return in.newline(from, to)
	})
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
	return Result{Op: out.Op(in.Site), Selections: sels}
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
		return in.eraseLeft(from)
	})
}

// opens reports whether the bracket or quote before a position starts a pair.
func (p Pairs) opens(in Input, at buffer.Offset) bool {
	before, _ := in.around(at - 1)
	state := p.scan(before)
	return state.quote == "" && !state.escaping
}
