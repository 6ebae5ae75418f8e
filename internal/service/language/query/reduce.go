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
	var done buffer.Offset
	for len(whole) > 0 {
		// Edits that touch are compared as one, as a server may delete a line and insert it again.
		from, to := whole[0].From, whole[0].From
		var text strings.Builder
		for ; len(whole) > 0 && whole[0].From == to; whole = whole[1:] {
			if whole[0].To < to || from < done {
				return nil, errBadEdit
			}
			to = whole[0].To
			text.WriteString(whole[0].Text)
		}
		changes = append(changes, smallest(t.Text, buffer.Change{From: from, To: to, Text: text.String()})...)
		done = to
	}
	return changes, nil
}

// smallest compares with the text as a server sees it, so that odd line breaks and raw bytes stay as they are.
func smallest(text *buffer.Buffer, change buffer.Change) []buffer.Change {
	old := buffer.New(server.Mapper{Text: buffer.New(text.Slice(change.From, change.To))}.Plain())
	changes := merge.Changes(old, buffer.New(insertable(change.Text)))
	for i := range changes {
		changes[i].From += change.From
		changes[i].To += change.From
	}
	return changes
}

// insertable makes a server's text fit for a document, whose line breaks are "\n" whatever its file has.
func insertable(text string) string {
	return strings.ReplaceAll(strings.ToValidUTF8(text, "\uFFFD"), "\r\n", "\n")
}
