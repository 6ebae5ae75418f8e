package bars

import (
	"strings"
	"testing"

	"github.com/charmbracelet/colorprofile"
	"github.com/charmbracelet/x/ansi"

	"tted/editor/internal/doc"
	"tted/editor/internal/loop"
	"tted/editor/internal/text/layout"
	"tted/editor/internal/ui"
	"tted/internal/session"
	"tted/keymap"
)

func painter(width int) ui.Painter {
	return ui.Painter{Metrics: layout.Metrics{Method: ansi.WcWidth, TabWidth: 4}, Theme: ui.NewTheme("", colorprofile.ANSI256, true), Width: width}
}

func TestHintsShowTheMostUrgentFact(t *testing.T) {
	knock := []session.Knock{{Name: "eve\x1b[2J"}}
	paint := painter(52)
	for _, c := range []struct {
		facts     Facts
		status    session.Status
		complaint string
		want      string
	}{
		{want: "Ctrl+S save  Ctrl+Q quit  F2 people"},
		{facts: Facts{Project: true, Runs: true}, want: "Ctrl+S save  Ctrl+Q quit  Ctrl+O open  F9 run"},
		{facts: Facts{Waiting: "Ctrl+X", Progress: doc.Progress{Text: "opening"}}, want: "Ctrl+X…"},
		{facts: Facts{Progress: doc.Progress{Text: "opening"}}, complaint: "no", want: "| opening  Esc stops"},
		{status: session.Status{Knocks: knock}, complaint: "no", want: "no"},
		{status: session.Status{Knocks: knock, Offline: "lost"}, want: "eve^[[2J is knocking; F2 to answer"},
		{status: session.Status{Offline: "lost"}, want: "lost; reconnecting. Alt+S saves a copy"},
		{facts: Facts{Remote: true}, status: session.Status{Offline: "lost", Ended: true}, want: "lost"},
		{facts: Facts{Panel: "Esc back"}, status: session.Status{Holding: true}, want: "Esc back"},
	} {
		u := ui.New(loop.New(t.Context(), nil), keymap.New("default", nil))
		if c.complaint != "" {
			u.Complain("%s", c.complaint)
		}
		c.facts.Status = &c.status
		if got := strings.TrimSpace(ansi.Strip(Hints(paint, u, c.facts))); got != c.want {
			t.Errorf("got %q, want %q", got, c.want)
		}
	}
}

func TestLinkState(t *testing.T) {
	for want, status := range map[string]session.Status{
		"":                     {Unsent: 2},
		" offline ":            {Offline: "lost"},
		" offline, 2 waiting ": {Offline: "lost", Unsent: 2},
		" disconnected ":       {Offline: "lost", Unsent: 2, Ended: true},
	} {
		if got := linkState(&status); got != want {
			t.Errorf("got %q, want %q", got, want)
		}
	}
}

func TestFitPath(t *testing.T) {
	for width, want := range map[int]string{20: "shop/cart/total.go", 12: "…rt/total.go", 8: "total.go", 6: "total…"} {
		if got := fitPath(painter(80), "shop/cart/total.go", width); got != want {
			t.Errorf("in %d columns it is %q, want %q", width, got, want)
		}
	}
}
