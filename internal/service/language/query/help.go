package query

import (
	"context"
	"strings"
	"unicode/utf16"
	"unicode/utf8"

	"go.lsp.dev/protocol"

	"tted/internal/service/language/api"
	"tted/internal/service/language/border"
	"tted/internal/service/language/plain"
	"tted/internal/session"
)

// cut returns the first characters of a text.
func cut(text string, limit int) string {
	for at := range text {
		if limit == 0 {
			return text[:at]
		}
		limit--
	}
	return text
}

// label makes a server's short text fit for a guest.
func (r *request) label(text string) string {
	return cut(r.redact(cut(text, maxProse)), maxLabel)
}

// prose does that for a long text, which may have markup.
func (r *request) prose(content any, limit int) string {
	return strings.TrimSpace(cut(r.redact(cut(plainText(content), 2*limit)), limit))
}

func plainText(content any) string {
	switch content := content.(type) {
	case protocol.String:
		return string(content)
	case *protocol.MarkedStringWithLanguage: //nolint:staticcheck // Servers still send it.
		return content.Value
	case *protocol.MarkupContent:
		if content.Kind == protocol.MarkupKindMarkdown {
			return plain.Markdown(cut(content.Value, 2*maxProse))
		}
		return content.Value
	case protocol.MarkedStringSlice:
		var parts []string
		for _, part := range content {
			parts = append(parts, plainText(asMarkdown(part)))
		}
		return strings.Join(parts, "\n\n")
	}
	return ""
}

// asMarkdown marks a bare string as Markdown, which it is in a hover and nowhere else.
func asMarkdown(content any) any {
	if text, bare := content.(protocol.String); bare {
		return &protocol.MarkupContent{Kind: protocol.MarkupKindMarkdown, Value: string(text)}
	}
	return content
}

func (r *request) hover(ctx context.Context) (api.Answer, error) {
	hover, err := r.view.Server.Hover(ctx, &protocol.HoverParams{TextDocumentPositionParams: r.position()})
	if err != nil || hover == nil {
		return api.Answer{}, err
	}
	if r.by.Role != session.Owner {
		switch origin := r.originOfName(ctx); {
		case origin == hiddenOrigin:
			return api.Answer{}, border.ErrRefused
		case origin == unknownOrigin && r.hidden.Exist:
			return api.Answer{}, nil
		}
	}
	return api.Answer{Text: r.prose(asMarkdown(hover.Contents), maxProse)}, nil
}

func (r *request) signature(ctx context.Context) (api.Answer, error) {
	help, err := r.view.Server.SignatureHelp(ctx, &protocol.SignatureHelpParams{
		TextDocumentPositionParams: r.position(),
		Context:                    protocol.SignatureHelpContext{TriggerKind: protocol.SignatureHelpTriggerKindInvoked},
	})
	if err != nil || help == nil || len(help.Signatures) == 0 {
		return api.Answer{}, err
	}
	if r.hidden.Exist && r.callsHiddenFunction(ctx) {
		return api.Answer{}, nil
	}
	signature := help.Signatures[0]
	if i := uint64(valueOf(help.ActiveSignature)); i < uint64(len(help.Signatures)) {
		signature = help.Signatures[i]
	}
	active := signature.ActiveParameter
	if active.IsZero() {
		active = help.ActiveParameter
	}
	call := &api.Call{
		Label:         r.hidden.MaskPaths(r.prose(protocol.String(signature.Label), maxProse)),
		Documentation: r.documentation(signature.Documentation, maxProse),
	}
	if index, _ := active.Get(); !active.IsNull() && call.Label == signature.Label {
		call.From, call.To = parameter(signature, index)
	}
	return api.Answer{Signature: call}, nil
}

// parameter returns where one is in the signature's label, in code points.
func parameter(signature protocol.SignatureInformation, index uint32) (from, to int) {
	if uint64(index) >= uint64(len(signature.Parameters)) {
		return 0, 0
	}
	label := signature.Label
	if ends, ok := signature.Parameters[index].Label.(protocol.ParameterInformationLabelTuple); ok {
		units := utf16.Encode([]rune(label))
		count := func(end uint32) int { return len(utf16.Decode(units[:min(uint64(end), uint64(len(units)))])) }
		return count(ends[0]), count(max(ends[0], ends[1]))
	}
	// Each name is sought after the one before, as it may also be part of that or of the function's.
	start, end := 0, strings.IndexByte(label, '(')+1
	for _, p := range signature.Parameters[:index+1] {
		name, _ := p.Label.(protocol.String)
		at := strings.Index(label[end:], string(name))
		if at < 0 {
			return 0, 0
		}
		start = end + at
		end = start + len(name)
	}
	return utf8.RuneCountInString(label[:start]), utf8.RuneCountInString(label[:end])
}
