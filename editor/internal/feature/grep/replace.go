package grep

import (
	"tted/editor/internal/doc"
	"tted/editor/internal/feature"
	"tted/editor/internal/feature/preview"
	"tted/editor/internal/pane"
	"tted/editor/internal/ui"
	"tted/internal/service/search"
	"tted/internal/session"
	"tted/keymap"
)

// replacer asks what to replace across the project, and opens the review of the changes.
type replacer struct {
	*feature.Editor
	query   *search.Query // The search has the same text and switches.
	preview *preview.Preview

	// These are the last text that was replaced, and its replacement.
	found, with string
	review      *review // It is nil unless a call is under way.
}

func (r *replacer) register() {
	r.Hooks.Settle.Add(func() {
		if v := r.review; v != nil && !v.applying && r.UI.Dialog() != ui.Layer(v.list) {
			v.end()
		}
	})
	r.Hooks.Progress.Add(func(*doc.Doc) doc.Progress {
		if r.review == nil || !r.review.applying {
			return doc.Progress{}
		}
		return doc.PercentDone("replacing", r.review.percent)
	})
	r.Hooks.Activity.Add(func() session.Activity {
		return session.Activity{Doing: ui.When(r.review != nil && !r.review.ready, "finding the matches")}
	})
	r.Hooks.Stop.Add(func(*doc.Doc) {
		if r.review != nil && r.review.applying {
			r.review.stop()
		}
	})
}

// allowed reports whether the user may start a replacement. If not, it says why.
func (r *replacer) allowed(p *pane.Pane) bool {
	switch {
	case r.Workspace.Status().Role < session.Writer:
		r.UI.Complain("you can only view; ask the host to let you edit")
	case p.Doc().Status().Holding:
		r.UI.Complain("the host cannot see the edits that you are holding; %s publishes them", r.UI.Hint(keymap.Hold))
	case r.review != nil && r.review.applying:
		r.UI.Complain("still replacing; wait for it, or press %s", r.UI.Hint(keymap.Close))
	default:
		return true
	}
	return false
}

// queryPrompt is a prompt with the query's switches on a row above it.
type queryPrompt struct {
	*ui.Prompt
	query *search.Query
}

func (q *queryPrompt) Draw(u *ui.UI, p ui.Painter, area ui.Area) ui.Drawn {
	drawn := q.Prompt.Draw(u, p, area)
	drawn.Popups = append(drawn.Popups, area.Docked(p, []string{p.KeyHints(optionHints(u, *q.query)...)}))
	return drawn
}

// askText asks what to replace.
func (r *replacer) askText(suggested string) {
	prompt := &ui.Prompt{Label: "Replace in all files"}
	layer := &queryPrompt{prompt, r.query}
	prompt.Action = func(action keymap.Action) bool {
		if action == keymap.Indent {
			askPaths(r.UI, r.query, func() { r.UI.Show(layer) })
			return true
		}
		return switchOption(r.query, action)
	}
	prompt.Accept = func(text string) {
		if text != "" {
			r.askReplacement(text)
		}
	}
	r.UI.Ask(prompt)
	r.UI.Show(layer)
	prompt.Suggest(suggested)
}

func (r *replacer) askReplacement(text string) {
	prompt := &ui.Prompt{Label: "Replace " + text + " with", Tabs: true, Hint: ui.When(r.query.Regex, "$1 is a group; ") + "Enter shows the changes"}
	prompt.Accept = func(with string) {
		r.found, r.with = text, with
		query := *r.query
		query.Text = text
		if r.review != nil {
			r.review.end()
		}
		r.openReview(query, with)
	}
	r.UI.Ask(prompt)
	prompt.Suggest(ui.When(text == r.found, r.with))
}
