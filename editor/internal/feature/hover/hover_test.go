package hover

import (
	"errors"
	"strings"
	"testing"

	"tted/editor/internal/feature"
	"tted/editor/internal/feature/language"
	"tted/editor/internal/feature/language/languagetest"
	"tted/editor/internal/keys"
	"tted/editor/internal/pane"
	"tted/editor/internal/ui"
	"tted/internal/service/language/api"
	"tted/keymap"
)

func open(t *testing.T, problems ...string) *languagetest.Editor {
	e := languagetest.New(t, "|f", func(f *feature.Editor, c *language.Client) {
		Register(f, c, func(*pane.Pane) []string { return problems })
	})
	e.Run(keymap.Hover)
	return e
}

func TestALongDescriptionIsSafeWrapsAndScrolls(t *testing.T) {
	e := open(t)
	e.Answer(e.Last(api.Hover), api.Answer{Text: "func f()\x1b[2J\n" + strings.Repeat("word ", 400) + "\nthe end"})
	e.WantShown("func f()")
	for _, row := range e.UI.Draw(e.Paint, ui.Area{Height: 20}).Popups[0].Rows {
		if strings.Contains(row, "\x1b[2J") || e.Paint.Method.StringWidth(row) > maxWidth {
			t.Errorf("a row is %q", row)
		}
	}
	if !e.UI.Key(keys.Press{Action: keymap.PageDown}) {
		t.Error("the popup did not scroll")
	}
	e.WantShown("the end")
}

func TestAnotherKeyClosesItAndGoesOn(t *testing.T) {
	e := open(t)
	e.Answer(e.Last(api.Hover), api.Answer{Text: "short"})
	e.WantShown("short")
	if e.UI.Key(keys.Press{Action: keymap.Down}) || e.UI.Dialog() != nil {
		t.Error("the popup took the key, or stayed")
	}
}

func TestProblemsShowWhateverTheServerSays(t *testing.T) {
	e := open(t, "error: undefined")
	e.Fail(e.Last(api.Hover), errors.New("no object"))
	e.WantShown("error: undefined")
	e.Run(keymap.Hover)
	e.Answer(e.Last(api.Hover), api.Answer{Text: "var f"})
	e.WantShown("error: undefined")
	e.WantShown("var f")
}
