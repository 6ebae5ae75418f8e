// Package refactor owns the actions that have a language server change the text: renaming a
// symbol, code actions, organising imports and formatting. The host makes the edits.
package refactor

import (
	"strconv"
	"strings"

	"tted/editor/internal/action"
	"tted/editor/internal/doc"
	"tted/editor/internal/feature"
	"tted/editor/internal/feature/editcmd"
	"tted/editor/internal/feature/language"
	"tted/editor/internal/pane"
	"tted/editor/internal/text/motion"
	"tted/editor/internal/ui"
	"tted/internal/service/language/api"
	"tted/internal/session"
	"tted/keymap"
)

// refactorer makes one request of the user's at a time.
type refactorer struct {
	*feature.Editor
	client  *language.Client
	pending *language.Pending
	doing   string // This says what pending is for, such as "renaming".
	// renaming keeps keys back during a rename. They would change which name is at the caret.
	renaming *ui.Wait
}

// Register adds the actions, and formatting on save.
func Register(e *feature.Editor, client *language.Client) {
	r := &refactorer{Editor: e, client: client}
	for name, run := range map[keymap.Action]func(*pane.Pane){
		keymap.RenameSymbol:    r.rename,
		keymap.CodeActions:     r.listActions,
		keymap.OrganizeImports: r.organizeImports,
		keymap.Format:          r.format,
	} {
		e.Actions.Add(name, func(p *pane.Pane) {
			if r.allowed(p.Doc()) {
				client.WithTrust(func() { run(p) }, func() {})
			}
		}, action.NeedsFile, action.AfterEdit)
	}
	e.Hooks.Progress.Add(func(*doc.Doc) doc.Progress { return doc.Progress{Text: ui.When(r.pending.Active(), r.doing)} })
	e.Hooks.Stop.Add(func(*doc.Doc) { r.pending.Cancel() })
	e.Hooks.Settle.Add(func() {
		if r.renaming != nil && !r.pending.Active() {
			r.renaming.End(true) // The keys are typed whether or not the rename has worked.
			r.renaming = nil
		}
	})
	if e.FormatOnSave {
		registerFormatOnSave(r)
		registerFormatOnSaveAll(r)
	}
}

// allowed reports whether the host may edit a document for the user now. If not, it says why.
func (r *refactorer) allowed(d *doc.Doc) bool {
	switch status := d.Status(); {
	case status.Role < session.Writer:
		r.UI.Complain("you can only view; ask the host to let you edit")
	case status.Holding:
		r.UI.Complain("the language server cannot see the edits that you are holding; %s publishes them", r.UI.Hint(keymap.Hold))
	case r.pending.Active():
		r.UI.Complain("still %s; wait for it, or press %s", r.doing, r.UI.Hint(keymap.Close))
	default:
		return true
	}
	return false
}

// change asks for an edit. When it has been made, it says done, or unchanged if there was none to make.
func (r *refactorer) change(p *pane.Pane, request api.Request, doing, done, unchanged string) {
	r.doing = doing
	r.pending = r.client.Ask(p, request, func(answer api.Answer) {
		receipt := answer.Receipt
		if receipt == nil {
			r.UI.Say("%s", unchanged)
			return
		}
		editcmd.Record(r.Editor, p.Doc(), receipt)
		if receipt.Files > 1 {
			done += " in " + ui.Count(receipt.Files, "file", "files")
		}
		r.UI.Say("%s; %s takes it back", done, r.UI.Hint(keymap.Undo))
	})
}

func (r *refactorer) format(p *pane.Pane) {
	r.change(p, api.Request{Kind: api.Format}, "formatting", "formatted", "nothing changed: the file is formatted, or its server has no formatter")
}

func (r *refactorer) organizeImports(p *pane.Pane) {
	r.change(p, api.Request{Kind: api.OrganizeImports}, "organising the imports", "organised the imports", "the imports need no change")
}

// rename opens its prompt at once, so that a name that is typed ahead does not go into the text.
func (r *refactorer) rename(p *pane.Pane) {
	old := p.Text().Slice(motion.WordNear(p.Text(), p.Caret()))
	if old == "" || len(old) > ui.MaxInput {
		r.UI.Decline("there is no name at the caret")
		return
	}
	prompt := &ui.Prompt{Label: "Rename to"}
	check := r.client.Send(p, api.Request{Kind: api.PrepareRename}, func(_ api.Answer, err error) {
		if err != nil {
			prompt.Hint = err.Error()
		}
	})
	prompt.Cancel = check.Cancel
	prompt.Accept = func(name string) {
		check.Cancel()
		if name = strings.TrimSpace(name); name != "" && name != old {
			r.change(p, api.Request{Kind: api.Rename, Text: name}, "renaming", "renamed "+old+" to "+name, "nothing was renamed")
			r.renaming = r.UI.TypeAhead().Await(r.doing)
		}
	}
	r.UI.Ask(prompt)
	prompt.Suggest(old)
}

func (r *refactorer) listActions(p *pane.Pane) {
	presses := r.UI.Presses()
	r.doing = "looking for fixes"
	r.pending = r.client.Ask(p, api.Request{Kind: api.Actions}, func(answer api.Answer) {
		switch {
		case presses != r.UI.Presses() || r.UI.Dialog() != nil: // A menu now would take keys that are meant for something else.
		case len(answer.Actions) == 0:
			r.UI.Decline("the language server has no fix or refactoring here")
		default:
			items := r.itemsOf(p, answer.Actions)
			r.UI.Open(&ui.Menu{Title: "Fixes and refactorings", Toggle: keymap.CodeActions, Items: func() []ui.Item { return items }})
		}
	})
}

func (r *refactorer) itemsOf(p *pane.Pane, actions []api.Action) (items []ui.Item) {
	for i, a := range actions {
		items = append(items, ui.Item{ID: strconv.Itoa(i), Label: a.Title, Do: func() {
			r.change(p, api.Request{Kind: api.ApplyAction, ID: a.ID}, "applying the fix", "done: "+a.Title, "that changed nothing")
		}})
	}
	return items
}
