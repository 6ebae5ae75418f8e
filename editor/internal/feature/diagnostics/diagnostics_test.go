package diagnostics

import (
	"errors"
	"slices"
	"strings"
	"testing"

	"tted/buffer"
	"tted/editor/internal/feature"
	"tted/editor/internal/feature/featuretest"
	"tted/editor/internal/feature/language"
	"tted/editor/internal/feature/language/languagetest"
	"tted/internal/service/language/api"
	"tted/keymap"
)

type editor struct {
	*languagetest.Editor
	problems *Problems
	t        *testing.T
}

func open(t *testing.T, text string) (e editor) {
	e.t = t
	e.Editor = languagetest.New(t, text, func(f *feature.Editor, c *language.Client) { e.problems = Register(f, c) })
	return e
}

func (e editor) on(part string, severity api.Severity, message string) api.Diagnostic {
	return api.Diagnostic{Place: api.Place{Range: new(e.Range(part))}, Severity: severity, Message: message}
}

func (e editor) report(path string, all ...api.Diagnostic) {
	e.Update(api.Update{Path: path, Diagnostics: all})
}

func (e editor) wantUnderlined(want ...string) {
	e.t.Helper()
	var got []string
	d := e.Pane().Doc()
	for _, h := range e.problems.underlines(e.Paint.Theme, d, 0, d.Text().Len()) {
		got = append(got, d.Text().Slice(h.From, h.To))
	}
	if !slices.Equal(got, want) {
		e.t.Errorf("%q is underlined, want %q", got, want)
	}
}

func TestADiagnosticShowsMovesWithTheTextAndClears(t *testing.T) {
	e := open(t, "fine\n😀 b|ad odd\n")
	all := []api.Diagnostic{e.on("odd", api.Warning, "strange"), e.on("bad", api.Error, "undefined:\n\x1b[2Jbad")}
	e.File.PeerEdit(buffer.Change{Text: "one\n"}) // This edit crosses the report.
	e.report("a.txt", all...)
	e.File.PeerEdit(buffer.Change{Text: "two\n"})
	e.Poll()

	e.wantUnderlined("odd", "bad")
	if rows := e.Rows(); !strings.HasPrefix(rows[3], "● 😀") || strings.Contains(rows[2], "●") {
		t.Errorf("the rows are %q", rows)
	}
	if got := e.problems.message(e.Paint.Theme, e.Pane().Doc()).Text; got != "● undefined: [2Jbad (+1)" {
		t.Errorf("the message is %q", got)
	}
	e.WantShown("1 error")
	e.WantShown("1 warning")

	e.report("a.txt")
	e.wantUnderlined()
	if notes := e.problems.notes(e.Paint.Theme, nil); notes != nil {
		t.Errorf("the status line still has %v", notes)
	}
}

func TestAReportWaitsForTheEditThatItIsAbout(t *testing.T) {
	e := open(t, "old")
	e.report("a.txt", e.on("old", api.Error, ""))
	e.report("a.txt", api.Diagnostic{Severity: api.Error, Place: api.Place{Range: &api.Range{Seq: 1, To: 3}}})
	e.wantUnderlined("old")
	e.File.PeerEdit(buffer.Change{Text: "new "})
	e.Poll()
	e.wantUnderlined("new")
}

func TestNextAndPreviousGoRoundTheProject(t *testing.T) {
	e := open(t, "|x one hint two")
	e.Host.Files["b.txt"] = featuretest.NewSession("b.txt", "b\nthree")
	e.report("a.txt", e.on("two", api.Error, ""), e.on("hint", api.Hint, ""), e.on("one", api.Warning, ""))
	e.report("b.txt", api.Diagnostic{Severity: api.Error, Place: api.Place{Line: 2, Column: 1, EndLine: 2, EndColumn: 6}})
	for _, want := range []string{"x |one hint two", "x one hint |two", "b\n|three", "x |one hint two"} {
		e.Run(keymap.NextProblem).Poll().WantText(want)
	}
	e.Run(keymap.PreviousProblem).WantText("b\n|three")
	e.wantUnderlined("three")
}

func TestTheListHasTheWorstFirstAndGoesThere(t *testing.T) {
	e := open(t, "|one two")
	e.Run(keymap.Problems).WantShown("no problems found")
	e.report("a.txt", e.on("one", api.Warning, "unused"), e.on("two", api.Error, "undefined"))
	e.Run(keymap.Problems).WantShown("› ● a.txt:1  undefined")
	e.File.PeerEdit(buffer.Change{Text: "zero\n"})
	e.Poll().Keys("undef\n").WantText("zero\none |two")
}

func TestBadPlacesAreClampedAndFloodsAreCut(t *testing.T) {
	e := open(t, "ab")
	e.report("a.txt", api.Diagnostic{Severity: 200, Place: api.Place{Line: 1 << 40, Column: -5, EndLine: -1}})
	e.Run(keymap.NextProblem).WantText("|ab")
	for i := range 30 {
		e.report(strings.Repeat("x", i+1), make([]api.Diagnostic, 1000)...)
	}
	if n := len(e.problems.inOrder()); n != maxKept {
		t.Errorf("%d diagnostics are kept, want %d", n, maxKept)
	}
	e.Cut(errors.New("lost"))
	if n := len(e.problems.inOrder()); n != 0 {
		t.Errorf("%d diagnostics outlast the link", n)
	}
}
