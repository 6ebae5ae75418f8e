package pattern

import (
	"context"
	"errors"
	"strings"

	"tted/buffer"
	"tted/ttf"
)

var errNoWord = errors.New("there is no word under the cursor")

// Word is * and #, which search for the word at the caret. Without whole, it is g* and g#.
func (m *Memory) Word(ctx context.Context, text *buffer.Buffer, from buffer.Offset, backward, whole bool, count int) (Found, error) {
	r := newReader(text)
	word, ok := r.wordAt(from)
	if !ok {
		return Found{}, errNoWord
	}
	if word.To-word.From > maxSteps {
		return Found{}, errTooLarge
	}
	var source strings.Builder
	for _, char := range ttf.Plain(text.Slice(word.From, word.To)) {
		if strings.ContainsRune(`\/.*~[^$`, char) {
			source.WriteByte('\\')
		}
		source.WriteRune(char)
	}
	m.Pattern, m.Backward, m.Offset = source.String(), backward, Offset{}
	if whole && r.inWord(word.From) {
		m.Pattern = `\<` + m.Pattern + `\>`
	}
	return m.Next(ctx, text, word.From, false, count)
}

// wordAt returns the word at or after a position in its line, or else such a run of punctuation.
func (r *reader) wordAt(from buffer.Offset) (Span, bool) {
	for _, wanted := range []func(buffer.Offset) bool{r.inWord, r.inPunctuation} {
		start := from
		for start < r.end && r.at(start) != '\n' && !wanted(start) {
			start = r.after(start)
		}
		if !wanted(start) {
			continue
		}
		class, end := r.class(start), start
		for r.class(r.before(start)) == class {
			start = r.before(start)
		}
		for r.class(end) == class {
			end = r.after(end)
		}
		return Span{start, end}, true
	}
	return Span{}, false
}
