package server

import (
	"strings"
	"unicode/utf8"

	"go.lsp.dev/protocol"

	"tted/buffer"
)

// takesRanges reports whether a server accepts a change to a part of a text.
func takesRanges(sync protocol.TextDocumentSync) bool {
	switch sync := sync.(type) {
	case protocol.TextDocumentSyncKind:
		return sync == protocol.TextDocumentSyncKindIncremental
	case *protocol.TextDocumentSyncOptions:
		return sync != nil && sync.Change != nil && *sync.Change == protocol.TextDocumentSyncKindIncremental
	}
	return false
}

// hasOtherBreaks reports whether some servers would count more lines in a text than the protocol does.
func hasOtherBreaks(text string) bool {
	for _, r := range "\v\f\x1c\x1d\x1e\u0085\u2028\u2029" {
		if strings.ContainsRune(text, r) {
			return true
		}
	}
	return false
}

// changeBetween returns the protocol's change that turns one text into another. It replaces whole
// lines, since servers disagree about columns. It is the whole text if they could disagree
// about the lines too, or if nothing differs.
func changeBetween(was, now Mapper) object {
	old, text := was.Plain(), now.Plain()
	if old == text || hasOtherBreaks(old) {
		return object{"text": text}
	}
	shorter := min(len(old), len(text))
	head := 0
	for head < shorter && old[head] == text[head] {
		head++
	}
	head = strings.LastIndexByte(old[:head], '\n') + 1
	tail := 0
	for tail < shorter-head && old[len(old)-1-tail] == text[len(text)-1-tail] {
		tail++
	}
	_, keptLines, _ := strings.Cut(old[len(old)-tail:], "\n")
	tail = len(keptLines)
	from := buffer.Offset(utf8.RuneCountInString(old[:head]))
	to := was.Text.Len() - buffer.Offset(utf8.RuneCountInString(keptLines))
	return object{"range": was.Range(from, to), "text": text[head : len(text)-tail]}
}
