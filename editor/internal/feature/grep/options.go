package grep

import (
	"tted/editor/internal/ui"
	"tted/internal/service/search"
	"tted/keymap"
)

// optionHints returns the keys that change a query, with how each stands.
func optionHints(u *ui.UI, q search.Query) []ui.KeyHint {
	onOff := map[bool]string{false: "off", true: "ON"}
	return []ui.KeyHint{
		{Key: u.LocalHint(keymap.Regex), Label: "regex " + onOff[q.Regex]},
		{Key: u.LocalHint(keymap.WholeWords), Label: "words " + onOff[q.Words]},
		{Key: u.Hint(keymap.Indent), Label: "paths" + ui.When(q.Paths != "", " ON")},
	}
}

// switchOption flips the switch that an action stands for, and reports false if it is none.
func switchOption(q *search.Query, action keymap.Action) bool {
	switch action {
	case keymap.Regex:
		q.Regex = !q.Regex
	case keymap.WholeWords:
		q.Words = !q.Words
	default:
		return false
	}
	return true
}

// askPaths asks for a query's filter on paths, and then calls back, also if the user cancels.
func askPaths(u *ui.UI, q *search.Query, back func()) {
	prompt := &ui.Prompt{Label: "Only in paths", Hint: "as in *.go src/ !vendor", Cancel: back}
	prompt.Accept = func(paths string) {
		if err := search.Check(search.Query{Paths: paths}); err != nil {
			prompt.Hint = err.Error()
			u.Show(prompt)
			return
		}
		q.Paths = paths
		back()
	}
	u.Ask(prompt)
	prompt.Suggest(q.Paths)
}

// scope words what narrows a query, to follow other words. It is empty if nothing does.
func scope(q search.Query) string {
	return ui.When(q.Words, ", whole words") + ui.When(q.Paths != "", ", only "+q.Paths)
}
