package query

import (
	"cmp"
	"context"
	"slices"
	"strings"
	"unicode"

	"go.lsp.dev/protocol"

	"tted/buffer"
	"tted/internal/service/language/api"
	"tted/internal/service/language/border"
	"tted/internal/service/language/plain"
	"tted/internal/service/language/server"
	"tted/internal/session"
	"tted/ttf"
)

// choices is a list of completions, with the text and the caret that it was for.
type choices struct {
	items []protocol.CompletionItem
	file  *server.File
	caret buffer.Offset
}

func (r *request) complete(ctx context.Context) (answer api.Answer, err error) {
	options := valueOf(r.view.Capabilities.CompletionProvider)
	how := protocol.CompletionContext{TriggerKind: protocol.CompletionTriggerKindInvoked}
	if slices.Contains(options.TriggerCharacters, r.Text) {
		how = protocol.CompletionContext{TriggerKind: protocol.CompletionTriggerKindTriggerCharacter, TriggerCharacter: &r.Text}
	}
	result, err := r.view.Server.Completion(ctx, &protocol.CompletionParams{TextDocumentPositionParams: r.position(), Context: how})
	if err != nil {
		return answer, err
	}
	list := choices{file: r.file, caret: r.from}
	switch result := result.(type) {
	case protocol.CompletionItemSlice:
		list.items = result
	case *protocol.CompletionList:
		list.items, answer.Incomplete = result.Items, result.IsIncomplete
	}
	if r.by.Role != session.Owner {
		list.items = slices.DeleteFunc(list.items, r.namesHiddenFile)
	}
	if len(list.items) > maxCompletions {
		list.keepMatches()
		answer.Incomplete = true
	}
	slices.SortStableFunc(list.items, func(a, b protocol.CompletionItem) int {
		return strings.Compare(cmp.Or(textOf(a.SortText), a.Label), cmp.Or(textOf(b.SortText), b.Label))
	})
	answer.Cut = len(list.items) > maxCompletions
	list.items = slices.Clone(list.items[:min(len(list.items), maxCompletions)])
	first := r.choices.add(r.by.Site, r.Path, list, len(list.items))
	for i, item := range list.items {
		if completion, ok := r.completion(list, item, maxSummary); ok {
			completion.ID = first + uint64(i)
			completion.Partial = valueOf(options.ResolveProvider) || len(plainText(item.Documentation)) > maxSummary
			answer.Completions = append(answer.Completions, completion)
		}
	}
	return answer, nil
}

func textOf(o protocol.Optional[string]) string {
	text, _ := o.Get()
	return text
}

// keepMatches drops the items that lack the letters typed so far. Some servers leave all filtering
// to the editor, and the start of their list may not have the one that is wanted.
func (c *choices) keepMatches() {
	typed := strings.ToLower(c.file.Text.Slice(c.wordStart(), c.caret))
	c.items = slices.DeleteFunc(c.items, func(item protocol.CompletionItem) bool {
		rest, found := strings.ToLower(cmp.Or(textOf(item.FilterText), item.Label)), true
		for _, letter := range typed {
			_, rest, found = strings.Cut(rest, string(letter))
		}
		return !found
	})
}

func inWord(r rune) bool { return r == '_' || unicode.In(r, unicode.L, unicode.N, unicode.M) }

func (c choices) wordStart() buffer.Offset {
	before := ttf.Plain(c.file.Text.Slice(max(c.caret-maxLabel, 0), c.caret))
	rest := strings.TrimRightFunc(before, inWord)
	return c.caret - buffer.Offset(ttf.Count(before[len(rest):]))
}

// completion reports false for an item that is too large, has edits that do not fit, or tells a path of the host's.
func (r *request) completion(list choices, item protocol.CompletionItem, documentation int) (api.Completion, bool) {
	var from buffer.Offset
	var text string
	switch edit := item.TextEdit.(type) {
	case *protocol.TextEdit:
		from, text = list.file.Offset(edit.Range.Start), edit.NewText
	case *protocol.InsertReplaceEdit:
		from, text = list.file.Offset(edit.Insert.Start), edit.NewText
	default:
		from, text = list.wordStart(), cmp.Or(textOf(item.InsertText), item.Label)
	}
	if item.InsertTextFormat == protocol.InsertTextFormatSnippet {
		text = plain.Snippet(text)
	}
	extra, err := reduce(list.file.Mapper, item.AdditionalTextEdits)
	completion := api.Completion{
		Label: strings.TrimSpace(r.label(item.Label)), Kind: kindName(completionKinds, uint32(item.Kind)),
		Detail: r.detail(textOf(item.Detail)), Filter: r.label(textOf(item.FilterText)),
		Documentation: r.documentation(item.Documentation, documentation),
		Edit:          api.Edit{Range: span(list.file, from, list.caret), Text: insertable(text)},
	}
	fits := err == nil && from <= list.caret && len(extra) <= maxExtraEdits
	for _, change := range extra {
		fits = fits && (change.To <= from || change.From >= list.caret)
		text += "\n" + change.Text
		completion.Extra = append(completion.Extra, api.Edit{Range: span(list.file, change.From, change.To), Text: change.Text})
	}
	return completion, fits && len(text) <= maxProse && r.redact(text) == text
}

func (r *request) resolve(ctx context.Context) (api.Answer, error) {
	list, index, err := r.choices.find(r.by.Site, r.Path, r.ID)
	if err != nil {
		return api.Answer{}, err
	}
	item := list.items[index]
	if valueOf(valueOf(r.view.Capabilities.CompletionProvider).ResolveProvider) {
		full, err := r.view.Server.CompletionResolve(ctx, &item)
		if err != nil {
			return api.Answer{}, err
		}
		item = r.merged(list, item, valueOf(full))
	}
	completion, ok := r.completion(list, item, maxProse)
	switch {
	case r.by.Role != session.Owner && r.namesHiddenFile(item):
		return api.Answer{}, border.ErrRefused
	case !ok:
		return api.Answer{}, errBadEdit
	}
	completion.ID = r.ID
	return api.Answer{Completions: []api.Completion{completion}}, nil
}

// merged adds to an item what resolving it has told. A server may place new edits in the text of
// the list or in the present one, so they are taken only if they mean the same in both.
func (r *request) merged(list choices, item, full protocol.CompletionItem) protocol.CompletionItem {
	if full.Documentation != nil {
		item.Documentation = full.Documentation
	}
	if !full.Detail.IsZero() {
		item.Detail = full.Detail
	}
	var end buffer.Offset
	for _, edit := range full.AdditionalTextEdits {
		end = max(end, list.file.Offset(edit.Range.End))
	}
	if len(item.AdditionalTextEdits) == 0 && list.file.Text.Slice(0, end) == r.file.Text.Slice(0, end) {
		item.AdditionalTextEdits = full.AdditionalTextEdits
	}
	return item
}
