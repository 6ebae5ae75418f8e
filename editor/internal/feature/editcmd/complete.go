package editcmd

import (
	"strings"

	"tted/buffer"
	"tted/editor/internal/pane"
	"tted/editor/internal/text/edit"
	"tted/editor/internal/text/motion"
	"tted/ttf"
)

// completion is the words being offered. The last ending is empty, which puts
// the word back as it was typed.
type completion struct {
	pane    *pane.Pane
	stem    string
	endings []string
	shown   int
}

// showing reports whether an ending that was offered still stands before the caret.
func (c *completion) showing(p *pane.Pane) bool {
	if c.pane != p || !p.Continues(pane.Completing) {
		return false
	}
	ending := c.endings[c.shown]
	return p.Text().Slice(p.Caret()-buffer.Offset(ttf.Count(ending)), p.Caret()) == ending
}

func (t *textCommands) completeWord(p *pane.Pane) {
	c := &t.complete
	if !c.showing(p) {
		stem, endings := motion.Completions(p.Text(), p.Caret())
		if endings == nil {
			t.ui.Say("no word here to complete from")
			return
		}
		*c = completion{p, stem, append(endings, ""), len(endings)}
	}
	next := (c.shown + 1) % len(c.endings)
	applied := t.apply(p, edit.Retype(p.Input(), c.endings[c.shown], c.endings[next]), pane.Completing)
	if !applied {
		return
	}
	c.shown = next
	if rest := c.endings[min(next+1, len(c.endings)-1) : len(c.endings)-1]; len(rest) > 0 {
		t.ui.Say("next: %s", c.stem+strings.Join(rest, " "+c.stem))
	}
}
