package vim

import (
	"fmt"
	"slices"
	"strings"

	"tted/editor/internal/action"
	"tted/editor/internal/feature"
	"tted/editor/internal/text/vim/ex"
	"tted/editor/internal/ui"
	"tted/keymap"
)

// completer gives a command line its Tab and Shift+Tab. As in Vim, they go round the matches and then what was typed.
type completer struct {
	editor *feature.Editor
	prompt *ui.Prompt

	typed   string // The matches are for this line.
	word    ex.Word
	matches []string
	chosen  int // This is an index of matches, or its length while the line is as it was typed.
}

func addCompletion(e *feature.Editor, prompt *ui.Prompt) {
	c := &completer{editor: e, prompt: prompt}
	prompt.Changed = func(string) { c.matches, prompt.Hint = nil, "" }
	prompt.Action = func(name keymap.Action) bool {
		by := map[keymap.Action]int{keymap.Indent: 1, keymap.Outdent: -1}[name]
		if by != 0 {
			c.complete(by)
		}
		return by != 0
	}
}

func (c *completer) complete(by int) {
	if len(c.matches) > 1 { // After a lone match, Tab starts again, and so goes into a folder.
		c.step(by)
		return
	}
	e := c.editor
	c.typed = c.prompt.Value()
	c.word = ex.LastWord(c.typed)
	needsPaths := c.word.Kind == ex.PathWord && !e.Workspace.Project().Single
	if needsPaths {
		if err := listPaths(e); err != nil {
			c.prompt.Hint = "the list of files would be " + err.Error()
			return
		}
	}
	ready := func() bool {
		return !needsPaths || e.Workspace.Project().Listing > 0 || e.UI.Dialog() != ui.Layer(c.prompt)
	}
	e.UI.TypeAhead().When("listing the files", ready, func() {
		c.matches = c.find()
		c.chosen = len(c.matches)
		c.step(by)
	})
}

func (c *completer) find() (matches []string) {
	e := c.editor
	switch c.word.Kind {
	case ex.PathWord:
		return ex.CompletePath(c.word.Text, e.Workspace.Project().Paths)
	case ex.BufferWord:
		for _, d := range e.Tabs.Docs() {
			if strings.Contains(d.Name(), c.word.Text) {
				matches = append(matches, d.Name())
			}
		}
	case ex.CommandWord:
		for name := range e.Actions {
			if strings.HasPrefix(string(name), c.word.Text) && !e.Actions.Has(name, action.Unlisted) {
				matches = append(matches, string(name))
			}
		}
		slices.Sort(matches)
	case ex.OtherWord:
	}
	return matches
}

func (c *completer) step(by int) {
	count := len(c.matches)
	c.chosen = (c.chosen + by + count + 1) % (count + 1)
	switch {
	case count == 0:
		c.prompt.Hint = "no match"
	case c.chosen == count:
		c.prompt.Set(c.typed)
		c.prompt.Hint = fmt.Sprintf("%d matches", count)
	default:
		c.prompt.Set(c.word.Replace(c.matches[c.chosen]))
		c.prompt.Hint = ui.When(count > 1, fmt.Sprintf("%d of %d; Tab for the next", c.chosen+1, count))
	}
}
