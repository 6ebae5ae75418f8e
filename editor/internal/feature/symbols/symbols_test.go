package symbols

import (
	"errors"
	"testing"

	"tted/buffer"
	"tted/editor/internal/feature"
	"tted/editor/internal/feature/featuretest"
	"tted/editor/internal/feature/files"
	"tted/editor/internal/feature/language"
	"tted/editor/internal/feature/language/languagetest"
	"tted/internal/service/language/api"
	"tted/keymap"
)

func places(all ...api.Place) api.Answer { return api.Answer{Places: all} }

func TestDefinitionGoesToAnotherFileAndBack(t *testing.T) {
	e := languagetest.New(t, "call |f", Register)
	e.Host.Files["b.txt"] = featuretest.NewSession("b.txt", "\n😀 f")
	e.Run(keymap.Definition)
	e.Answer(e.Last(api.Definition), places(api.Place{Path: "b.txt", Line: 2, Column: 3}))
	e.Poll().WantText("\n😀 |f")
	e.Navigator.GoBack()
	e.WantText("call |f")
}

func TestAPlaceIsCarriedOverAnEditThatCrossedTheRequest(t *testing.T) {
	e := languagetest.New(t, "def g\ncall |g", Register)
	e.Run(keymap.Definition)
	place := api.Place{Path: "a.txt", Line: 1, Column: 5, Range: new(e.Range("g"))}
	e.File.PeerEdit(buffer.Change{Text: "new\n"})
	e.Answer(e.Last(api.Definition), places(place))
	e.WantText("new\ndef |g\ncall g")

	e.Run(keymap.Definition)
	e.Answer(e.Last(api.Definition), places(place))
	e.WantShown("this is the definition")
}

func TestALateAnswerDoesNotMoveAUserWhoHasGoneOn(t *testing.T) {
	e := languagetest.New(t, "f |f", Register)
	e.Run(keymap.Definition, keymap.Right)
	e.Answer(e.Last(api.Definition), places(api.Place{Path: "a.txt", Line: 1, Column: 1}))
	e.WantText("f f|")
}

func TestReferencesShowTheirLinesAndStartAtTheCaret(t *testing.T) {
	e := languagetest.New(t, "def f\n\tuse |f\nlast f", Register)
	at := func(line, column int, text string) api.Place {
		return api.Place{Path: "a.txt", Line: line, Column: column, EndLine: line, EndColumn: column + 1, Text: text}
	}
	e.Run(keymap.References)
	e.Answer(e.Last(api.References), places(at(1, 5, "def f"), at(2, 6, "\tuse f"), at(3, 6, "last f"), at(9, 99, "\x1b[2J")))
	e.WantShown("4 references")
	e.WantShown("› a.txt:2  use f")
	e.Keys("LAST\n").WantText("def f\n\tuse f\nlast |f")
}

func TestTheOwnerOpensAPrivatePlace(t *testing.T) {
	e := languagetest.New(t, "call |f", Register)
	e.Host.Files["/p/b.txt"] = featuretest.NewSession("/p/b.txt", "def f")
	e.Run(keymap.Definition)
	if !e.Last(api.Definition).Private {
		t.Error("the owner did not ask for private places")
	}
	e.Answer(e.Last(api.Definition), places(api.Place{Path: "/p/b.txt", Private: true, Line: 1, Column: 5}))
	e.Poll().WantText("def |f")
}

func TestAWithheldDefinitionIsExplained(t *testing.T) {
	e := languagetest.New(t, "call |f", Register)
	e.Run(keymap.Definition)
	e.Answer(e.Last(api.Definition), api.Answer{Withheld: true})
	e.WantShown("the definition is in a file that is not shared")
}

func TestQuestionsInsideAnExternalFile(t *testing.T) {
	e := languagetest.New(t, "|f", Register)
	at := func(line, column int) api.Answer {
		return places(api.Place{Path: "go/x.go", External: true, Line: line, Column: column, EndLine: line, EndColumn: column + 1})
	}
	e.Run(keymap.Definition)
	e.Answer(e.Last(api.Definition), at(2, 3))
	e.Answer(e.Last(api.ReadExternal), api.Answer{Text: "def g\n😀 g"})
	e.Run(keymap.Definition)
	if c := e.Last(api.Definition); !c.External || c.Path != "go/x.go" || c.Line != 2 || c.Column != 3 {
		t.Errorf("the request is %+v", c.Request)
	}
	e.Answer(e.Last(api.Definition), at(1, 5))
	e.WantText("def |g\n😀 g")
	e.Run(keymap.Definition)
	e.Answer(e.Last(api.Definition), at(1, 5))
	e.WantShown("this is the definition")
}

func TestOutline(t *testing.T) {
	e := languagetest.New(t, "type T\n m|\nfunc g", Register)
	e.Run(keymap.Outline)
	e.Answer(e.Last(api.Outline), api.Answer{Symbols: []api.Symbol{
		{Name: "T", Depth: -3, Place: api.Place{Path: "a.txt", Line: 1, Column: 6}},
		{Name: "m", Depth: 1, Place: api.Place{Path: "a.txt", Line: 2, Column: 2}},
		{Name: "g", Place: api.Place{Path: "a.txt", Line: 3, Column: 6}},
	}})
	e.WantShown("›   m")
	e.Keys("g\n").WantText("type T\n m\nfunc |g")
}

func TestEnterWaitsForTheProjectSymbolsOfWhatWasTyped(t *testing.T) {
	e := languagetest.New(t, "|a ab", Register)
	found := func(column int) api.Answer {
		return api.Answer{Symbols: []api.Symbol{
			{Name: "library", Place: api.Place{Path: "go/x.go", External: true}},
			{Name: "own", Place: api.Place{Path: "a.txt", Line: 1, Column: column}},
		}}
	}
	e.Run(keymap.ProjectSymbols).Keys("a")
	e.Answer(e.Last(api.ProjectSymbols), found(1))
	e.Keys("b\n")
	if c := e.Last(api.ProjectSymbols); c.Text != "ab" || c.Path != "a.txt" {
		t.Errorf("the query is %q, for the server of %q", c.Text, c.Path)
	}
	e.Answer(e.Last(api.ProjectSymbols), found(3))
	e.WantText("a |ab")
}

func TestAnExternalFileIsReadOnlyAndLosesNoUnsavedWork(t *testing.T) {
	e := languagetest.New(t, "|Println", Register, func(f *feature.Editor, _ *language.Client) { files.Register(f) })
	e.File.State.Modified = true
	place := api.Place{Path: "go/src/fmt/print.go", External: true, Line: 2, Column: 6}
	e.Run(keymap.Definition)
	e.Answer(e.Last(api.Definition), places(place))
	e.Fail(e.Last(api.ReadExternal), errors.New("it is too large"))
	e.WantShown("it is too large")

	e.Run(keymap.Definition)
	e.Answer(e.Last(api.Definition), places(place))
	e.Answer(e.Last(api.ReadExternal), api.Answer{Text: "package fmt\r\n"}, api.Answer{Text: "func Println"})
	e.WantText("package fmt\nfunc |Println")
	d := e.Pane().Doc()
	if d.Name() != place.Path || len(e.Tabs.Recent()) != 1 {
		t.Errorf("its name is %q, and the recent files are %q", d.Name(), e.Tabs.Recent())
	}
	if d.Apply(d.Text().Plan(1, buffer.Change{Text: "x"}), buffer.Selection{}, false) == nil {
		t.Error("it took an edit")
	}
	e.Run(keymap.Save).WantShown("read-only")
	e.Run(keymap.Quit).WantShown("Save changes to a.txt?")
	e.UI.Show(nil)

	e.Run(keymap.CloseFile).WantText("|Println")
	if len(e.Host.Closed) != 0 {
		t.Errorf("the workspace was told to close %v", e.Host.Closed)
	}
	e.Navigator.GoBack()
	e.Answer(e.Last(api.ReadExternal), api.Answer{Text: "package fmt\nfunc Println"})
	e.WantText("package fmt\nfunc |Println")
}
