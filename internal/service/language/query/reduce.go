package query

import (
	"cmp"
	"errors"
	"slices"
	"strings"

	"go.lsp.dev/protocol"

	"tted/buffer"
	"tted/internal/service/language/server"
	"tted/internal/text/merge"
)

var errBadEdit = errors.New("the language server sent an edit that does not fit the text, so nothing was changed")

// reduce turns a server's edits into the smallest changes that do the same, in order. Some servers
// replace a whole file to change one word, which would move every caret and undo what others type.
func reduce(t server.Mapper, edits []protocol.TextEdit) ([]buffer.Change, error) {
	whole := make([]buffer.Change, len(edits))
	for i, edit := range edits {
		whole[i] = buffer.Change{From: t.Offset(edit.Range.Start), To: t.Offset(edit.Range.End), Text: edit.NewText}
	}
	// Inserts at one place keep their order.
	slices.SortStableFunc(whole, func(a, b buffer.Change) int { return cmp.Or(cmp.Compare(a.From, b.From), cmp.Compare(a.To, b.To)) })
	var changes []buffer.Change
	text := t.Text
	for len(whole) > 0 {
		// The edits of a line are compared as one. A server's own may keep letters that
		// match by chance, and so would tangle two people's words.
		from := text.LineStart(text.LineOf(whole[0].From))
		done, end := from, text.LineEnd(text.LineOf(from))
		var now strings.Builder
		for ; len(whole) > 0 && whole[0].From <= end; whole = whole[1:] {
			edit := whole[0]
			if edit.From < done || edit.To < edit.From {
				return nil, errBadEdit
			}
			now.WriteString(asSent(text, done, edit.From) + edit.Text)
			done, end = edit.To, text.LineEnd(text.LineOf(edit.To))
		}
		now.WriteString(asSent(text, done, end))
		changes = append(changes, smallest(text, buffer.Change{From: from, To: end, Text: now.String()})...)
	}
	return changes, nil
}

// asSent returns some of a text as a server has it.
func asSent(text *buffer.Buffer, from, to buffer.Offset) string {
	return server.Mapper{Text: buffer.New(text.Slice(from, to))}.Plain()
}

// smallest compares with the text as a server has it, so that odd line breaks and raw bytes stay as
// they are. No two of its changes touch.
func smallest(text *buffer.Buffer, whole buffer.Change) (changes []buffer.Change) {
	found := merge.Changes(buffer.New(asSent(text, whole.From, whole.To)), buffer.New(insertable(whole.Text)))
	for len(found) > 0 {
		from, to := found[0].From, found[0].From
		var now strings.Builder
		for ; len(found) > 0 && found[0].From == to; found = found[1:] {
			to = found[0].To
			now.WriteString(found[0].Text)
		}
		changes = append(changes, buffer.Change{From: whole.From + from, To: whole.From + to, Text: now.String()})
	}
	return changes
}

// insertable makes a server's text fit for a document, whose line breaks are "\n" whatever its file has.
func insertable(text string) string {
	return strings.ReplaceAll(strings.ToValidUTF8(text, "\uFFFD"), "\r\n", "\n")
}
