package query

import (
	"context"
	"errors"
	"slices"

	"go.lsp.dev/protocol"

	"tted/internal/service/language/api"
)

// editCommands are the servers' commands that do nothing but ask the editor for an edit. Any other could
// run a program or write a file with no check of ours, as those of gopls for tests and for go.mod do.
var editCommands = []string{
	"clangd.applyFix", "clangd.applyTweak",
	"gopls.add_import", "gopls.apply_fix", "gopls.change_signature", "gopls.modify_tags",
}

var (
	errNoEdit       = errors.New("the language server gave no edit for that action")
	errSeveralEdits = errors.New("the language server sent that action as several edits, so nothing was changed")
)

func onlyEdits(command protocol.Command) bool { return slices.Contains(editCommands, command.Command) }

// execute runs a command that the server has just offered, and applies the edit that it asks for as any other.
// The edit is held until the command has ended well, so that a failure changes nothing.
func (r *request) execute(ctx context.Context, command protocol.Command) (api.Answer, error) {
	var asked []*protocol.WorkspaceEdit
	hold := func(edit *protocol.WorkspaceEdit) error {
		if len(asked) < 2 {
			asked = append(asked, edit)
		}
		return nil
	}
	// If the caller's leaving ended the wait, a late edit could be taken for that of the next person's command.
	err := r.view.Execute(context.WithoutCancel(ctx), &protocol.ExecuteCommandParams{Command: command.Command, Arguments: command.Arguments}, hold)
	switch {
	case err != nil:
		return api.Answer{}, err
	case len(asked) == 0:
		return api.Answer{}, errNoEdit
	case len(asked) > 1:
		return api.Answer{}, errSeveralEdits
	}
	return r.apply(ctx, asked[0])
}
