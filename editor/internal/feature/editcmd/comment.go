package editcmd

import (
	"errors"

	"tted/buffer"
	"tted/editor/internal/pane"
	"tted/editor/internal/text/edit"
	"tted/editor/internal/text/syntax"
)

// maxEmbedding is how many characters are read to tell which language a line is in.
const maxEmbedding = 1 << 22

var (
	errNoMarks    = errors.New("no comment syntax is known for this text, so nothing has changed")
	errMixedMarks = errors.New("these lines are in languages with different comment syntax; select those of one")
)

func (t *textCommands) comment(p *pane.Pane) {
	marks, err := commentMarks(p.Doc().Language(), p.Text(), p.Input().Blocks())
	if err == nil && marks.Open == "" {
		err = errNoMarks
	}
	if err != nil {
		Report(t.ui, err)
		return
	}
	t.editMargin(p, edit.Comment(marks.Open, marks.Close))
}

// commentMarks returns the marks of the language in which each block starts and ends.
func commentMarks(language syntax.Language, text *buffer.Buffer, blocks []edit.Block) (syntax.Marks, error) {
	if !language.Embeds() {
		return language.Comment(), nil
	}
	if _, end := blocks[len(blocks)-1].Range(text); end > maxEmbedding {
		return syntax.Marks{}, errNoMarks
	}
	lines, next := language.Lines(), 0
	marksAt := func(line int) syntax.Marks {
		for ; next <= line; next++ {
			language = lines.Next(text.Slice(text.LineStart(next), text.LineEnd(next)))
		}
		return language.Comment()
	}
	marks := marksAt(blocks[0].First)
	for _, b := range blocks {
		if marksAt(b.First) != marks || marksAt(b.Last) != marks {
			return syntax.Marks{}, errMixedMarks
		}
	}
	return marks, nil
}
