package syntax

import (
	"context"
	"slices"
	"sort"
	"time"
	"unicode/utf8"

	"github.com/alecthomas/chroma/v3"

	"tted/buffer"
	"tted/ttf"
)

// Class is a kind of token, as far as colour goes.
type Class uint8

// The classes.
const (
	Text Class = iota
	Keyword
	Type
	Function
	String
	Number
	Comment
	Added
	Removed
	NumClasses
)

func classOf(t chroma.TokenType) Class {
	switch {
	case t == chroma.KeywordType || t == chroma.NameClass || t == chroma.NameAttribute || t.InSubCategory(chroma.NameBuiltin):
		return Type
	case t == chroma.KeywordConstant || t == chroma.NameConstant || t.InSubCategory(chroma.LiteralNumber):
		return Number
	case t.InCategory(chroma.Keyword) || t == chroma.NameTag || t == chroma.OperatorWord || t == chroma.CommentPreproc:
		return Keyword
	case t.InSubCategory(chroma.NameFunction) || t == chroma.NameDecorator || t == chroma.GenericHeading || t == chroma.GenericSubheading:
		return Function
	case t.InSubCategory(chroma.LiteralString) || t == chroma.CommentPreprocFile:
		return String
	case t.InCategory(chroma.Comment):
		return Comment
	case t == chroma.GenericInserted:
		return Added
	case t == chroma.GenericDeleted:
		return Removed
	}
	return Text
}

const (
	// reach is how far before the wanted text lexing starts at most. Past it,
	// the start is a guess.
	reach = 1 << 19
	// lookahead is how far a comment or string may run on past the wanted text.
	lookahead = 1 << 18
	guess     = 1 << 13
	timeLimit = 2 * time.Second
)

type token struct {
	end   buffer.Offset
	class Class
}

// Colors is the classes of a stretch of text, in model positions, so that it
// stays on that text while newer colours are on their way.
type Colors struct {
	bounds  []ttf.Pos // There is one more bound than there are classes.
	classes []Class
	// Restart is a place before the stretch from which lexing gave the same result.
	Restart ttf.Pos
}

// Lex colours a range of doc, lexing from start, where no token may be open.
func (l Language) Lex(ctx context.Context, doc *buffer.Buffer, start, from, to buffer.Offset) Colors {
	near := max(doc.LineStart(doc.LineOf(from-guess)), from-2*guess)
	if from-start > reach {
		start = near
	}
	tokens := l.tokens(ctx, doc, start, to)
	if start < near && (len(tokens) == 0 || tokens[len(tokens)-1].end < from) { // The lexer ran out of time before it reached the range.
		start, tokens = near, l.tokens(ctx, doc, near, to)
	}
	wanted := cut(tokens, from, to)
	if restart := restartBefore(doc, tokens, start, from); restart > start+guess/4 && slices.Equal(wanted, cut(l.tokens(ctx, doc, restart, to), from, to)) {
		start = restart
	}
	c := Colors{bounds: []ttf.Pos{doc.ToModel(from)}, Restart: doc.ToModel(start)}
	for _, t := range wanted {
		c.bounds, c.classes = append(c.bounds, doc.ToModel(t.end)), append(c.classes, t.class)
	}
	return c
}

func (l Language) tokens(ctx context.Context, doc *buffer.Buffer, at, to buffer.Offset) (tokens []token) {
	defer func() { _ = recover() }() // Chroma panics on a faulty rule. Its tokens until then are good.
	limit, cancel := context.WithTimeout(context.Background(), timeLimit)
	defer cancel()
	all, err := l.lexer.Tokenise(&chroma.TokeniseOptions{State: "root"}, ttf.Plain(doc.Slice(at, to+lookahead)))
	if err != nil {
		return nil
	}
	for t := range all {
		if at >= to || ctx.Err() != nil || limit.Err() != nil {
			break
		}
		at += buffer.Offset(utf8.RuneCountInString(t.Value))
		if class, last := classOf(t.Type), len(tokens)-1; last >= 0 && tokens[last].class == class {
			tokens[last].end = at
		} else {
			tokens = append(tokens, token{at, class})
		}
	}
	return tokens
}

func holding(tokens []token, at buffer.Offset) int {
	return sort.Search(len(tokens), func(i int) bool { return tokens[i].end > at })
}

// cut returns the tokens in a range, the last ending with it at the latest.
func cut(tokens []token, from, to buffer.Offset) []token {
	tokens = slices.Clone(tokens[holding(tokens, from):min(holding(tokens, to-1)+1, len(tokens))])
	if last := len(tokens) - 1; last >= 0 {
		tokens[last].end = min(tokens[last].end, to)
	}
	return tokens
}

// restartBefore proposes a place to lex from next time: the start of a line
// that follows plain text, as little indented as possible.
func restartBefore(doc *buffer.Buffer, tokens []token, start, from buffer.Offset) buffer.Offset {
	best := start
	for line := doc.LineOf(from); line > 0; line-- {
		at := doc.LineStart(line)
		if at <= max(start, from-2*guess) {
			break
		}
		if i := holding(tokens, at-1); i < len(tokens) && tokens[i].class == Text {
			if first := doc.Slice(at, at+1); first > " " {
				return at
			}
			best = max(best, at)
		}
	}
	return best
}

// Shift carries c over an edit. New text takes the colour of what is before it.
func (c *Colors) Shift(op ttf.Op) {
	c.Restart = op.Shift(c.Restart)
	var grew ttf.Pos
	next := 0
	for i, bound := range c.bounds {
		for ; next < op.NumRuns() && (op.Run(next).At < bound || op.Run(next).At == bound && i > 0); next++ {
			if r := op.Run(next); r.New {
				grew += ttf.Pos(r.Len)
			}
		}
		c.bounds[i] += grew
	}
}

// At returns the class of the character at a position, and where that class ends.
func (c *Colors) At(doc *buffer.Buffer, at buffer.Offset) (Class, buffer.Offset) {
	char := doc.ToModel(at+1) - 1
	i := sort.Search(len(c.bounds), func(i int) bool { return c.bounds[i] > char })
	switch i {
	case len(c.bounds):
		return Text, doc.Len()
	case 0:
		return Text, doc.ToView(c.bounds[0])
	}
	return c.classes[i-1], doc.ToView(c.bounds[i])
}
