package query

import (
	"context"
	"slices"

	"go.lsp.dev/protocol"

	"tted/internal/service/language/api"
)

// menu is a list of actions, with the range that it was for.
type menu struct {
	titles []string
	at, to api.Anchor
}

// codeActions returns those that are edits, or that lead to one and to nothing else.
func (r *request) codeActions(ctx context.Context, only ...protocol.CodeActionKind) (actions []*protocol.CodeAction, err error) {
	where := protocol.Range{Start: r.file.Position(r.from), End: r.file.Position(r.to)}
	near := []protocol.Diagnostic{} // The protocol wants a list, even an empty one.
	for _, d := range r.view.Diagnostics() {
		if d.Range.Start.Line <= where.End.Line && d.Range.End.Line >= where.Start.Line {
			near = append(near, d)
		}
	}
	found, err := r.view.Server.CodeAction(ctx, &protocol.CodeActionParams{
		TextDocument: r.document(), Range: where, Context: protocol.CodeActionContext{Diagnostics: near, Only: only},
	})
	for _, one := range found {
		switch one := one.(type) {
		case *protocol.Command:
			if onlyEdits(*one) {
				actions = append(actions, &protocol.CodeAction{Title: one.Title, Command: *one})
			}
		case *protocol.CodeAction:
			resolvable := len(one.Data) > 0 && one.Command.Command == ""
			if one.Disabled.Reason == "" && (one.Edit != nil || resolvable || onlyEdits(one.Command)) {
				actions = append(actions, one)
			}
		}
	}
	return actions, err
}

func (r *request) listActions(ctx context.Context) (answer api.Answer, err error) {
	actions, err := r.codeActions(ctx)
	if err != nil {
		return answer, err
	}
	answer.Cut = len(actions) > maxActions
	list := menu{at: r.At, to: r.To}
	for _, action := range actions[:min(len(actions), maxActions)] {
		list.titles = append(list.titles, action.Title)
	}
	first := r.menus.add(r.by.Site, r.Path, list, len(list.titles))
	for i, title := range list.titles {
		answer.Actions = append(answer.Actions, api.Action{ID: first + uint64(i), Title: r.hidden.Mask(r.label(title))})
	}
	return answer, nil
}

// applyAction asks for the actions again, as people may have typed while the caller chose.
func (r *request) applyAction(ctx context.Context) (api.Answer, error) {
	list, index, err := r.menus.find(r.by.Site, r.Path, r.ID)
	if err != nil {
		return api.Answer{}, err
	}
	if err := r.locate(list.at, list.to); err != nil {
		return api.Answer{}, err
	}
	actions, err := r.codeActions(ctx)
	if err != nil {
		return api.Answer{}, err
	}
	if index >= len(actions) || actions[index].Title != list.titles[index] {
		title := list.titles[index]
		index = slices.IndexFunc(actions, func(a *protocol.CodeAction) bool { return a.Title == title })
	}
	if index < 0 {
		return api.Answer{}, errStale
	}
	return r.carryOut(ctx, actions[index])
}

func (r *request) organizeImports(ctx context.Context) (api.Answer, error) {
	const kind = protocol.CodeActionKindSourceOrganizeImports
	r.from, r.to = 0, r.file.Text.Len()
	actions, err := r.codeActions(ctx, kind)
	// Some servers send every kind, whichever is asked for.
	index := slices.IndexFunc(actions, func(a *protocol.CodeAction) bool { return cut(string(valueOf(a.Kind)), len(kind)) == string(kind) })
	if err != nil || index < 0 {
		return api.Answer{}, err
	}
	return r.carryOut(ctx, actions[index])
}

func (r *request) carryOut(ctx context.Context, action *protocol.CodeAction) (_ api.Answer, err error) {
	if action.Edit == nil && !onlyEdits(action.Command) {
		action, err = r.view.Server.CodeActionResolve(ctx, action)
	}
	if err != nil {
		return api.Answer{}, err
	}
	switch {
	case action != nil && action.Edit != nil:
		return r.apply(ctx, action.Edit)
	case action != nil && onlyEdits(action.Command):
		return r.execute(ctx, action.Command)
	}
	return api.Answer{}, errNoEdit
}
