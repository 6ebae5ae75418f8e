package complete_test

import (
	"errors"
	"strings"
	"testing"
	"testing/synctest"
	"time"

	"github.com/dlclark/regexp2/v2"

	tea "charm.land/bubbletea/v2"
	"github.com/charmbracelet/x/ansi"

	"tted/buffer"
	"tted/editor/internal/feature"
	"tted/editor/internal/feature/complete"
	"tted/editor/internal/feature/editcmd"
	"tted/editor/internal/feature/language"
	"tted/editor/internal/feature/language/languagetest"
	"tted/editor/internal/feature/macro"
	"tted/editor/internal/keys"
	"tted/editor/internal/text/edit"
	"tted/editor/internal/ui"
	"tted/internal/service/language/api"
	"tted/internal/testkit"
	"tted/keymap"
)

type editor struct {
	*languagetest.Editor
	t *testing.T
}

// TestMain starts the clock that the lexer's regular expressions share, and keeps it going for
// an hour. It stops when idle, and a test in whose bubble it started again could not end.
func TestMain(m *testing.M) {
	pattern := regexp2.MustCompile("a", regexp2.None)
	pattern.MatchTimeout = time.Hour
	testkit.Must(pattern.MatchString("a"))
	m.Run()
}

// inCode runs a test on a file of Go, with a clock that only pause moves.
func inCode(t *testing.T, text string, test func(editor)) {
	t.Helper()
	e := languagetest.New(t, text, func(e *feature.Editor, client *language.Client) {
		editcmd.Register(e)
		macro.Register(e)
		complete.Register(e, client)
	})
	e.File.State.File = "a.go"
	e.Settle()
	synctest.Test(t, func(t *testing.T) { test(editor{e, t}) })
}

func (e editor) pause() editor {
	time.Sleep(time.Second)
	return e
}

func (e editor) press(actions ...keymap.Action) editor {
	for _, action := range actions {
		e.UI.Pressed()
		if !e.UI.Key(keys.Press{Action: action}) && action != keymap.Close {
			e.Actions[action].Run(e.Pane())
			e.UI.Did(action)
		}
		e.Settle()
	}
	return e
}

// offers returns completions for the stem, which ends at the caret.
func (e editor) offers(stem string, labels ...string) (all []api.Completion) {
	text, caret := e.Pane().Text(), e.Pane().Caret()
	place := edit.Select(text, caret-buffer.Offset(len([]rune(stem))), caret)
	seq, _ := e.File.Anchor(0)
	for i, label := range labels {
		replace := api.Edit{Range: api.Range{Seq: seq, From: place.Anchor, To: place.Caret}, Text: label}
		all = append(all, api.Completion{ID: uint64(i + 1), Label: label, Edit: replace})
	}
	return all
}

func (e editor) answer(all ...api.Completion) editor {
	e.Answer(e.Last(api.Complete), api.Answer{Completions: all})
	return e
}

func (e editor) insertion(before, text string) []api.Edit {
	place := e.Range(before)
	place.To = place.From
	return []api.Edit{{Range: place, Text: text}}
}

func (e editor) popups(width, height, x, y int) []ui.Popup {
	return e.UI.Draw(e.Paint.Narrowed(width), ui.Area{Height: height, Caret: tea.NewCursor(x, y)}).Popups
}

// shows checks the popups for each text, or for its absence if it starts with "!".
func (e editor) shows(wants ...string) editor {
	e.t.Helper()
	var rows []string
	for _, popup := range e.popups(80, 22, 10, 6) {
		rows = append(rows, popup.Rows...)
	}
	got := ansi.Strip(strings.Join(rows, "\n"))
	for _, want := range wants {
		if text, absent := strings.CutPrefix(want, "!"); strings.Contains(got, text) == absent {
			e.t.Errorf("want %q in\n%s", want, got)
		}
	}
	return e
}

func TestAcceptingWithAnImportIsOneStepOfUndo(t *testing.T) {
	for _, key := range []keymap.Action{keymap.Indent, keymap.Newline} {
		inCode(t, "package a\n😀 + fmt|", func(e editor) {
			e.Keys(".")
			all := e.offers("", "Errorf", "Println")
			all[1].Kind, all[1].Detail, all[1].Documentation = "function", "func(a ...any)", "Println formats."
			all[1].Extra = e.insertion("😀", "import \"fmt\"\r\n")
			e.answer(all...).shows("Errorf", "Println", "function").Keys("Pr")
			e.shows("!Errorf", "func(a ...any)", "Println formats.").pause().press(key).shows("!Println")
			e.WantText("package a\nimport \"fmt\"\n😀 + fmt.Println|")
			e.press(keymap.Undo).WantText("package a\n😀 + fmt.Pr|")
			if len(e.Calls) != 1 || e.Calls[0].Text != "." {
				t.Errorf("there were %d requests, want one for the dot", len(e.Calls))
			}
		})
	}
}

func TestKeysThatWereMeantAsTextAreNotTaken(t *testing.T) {
	for name, c := range map[string]struct {
		typed  string
		before func(editor)
		key    keymap.Action
		want   string
	}{
		"Enter before the answer":    {"a", func(e editor) { e.pause() }, keymap.Newline, "x\na\n|"},
		"Enter as the popup appears": {"a", func(e editor) { e.pause().answer(e.offers("a", "abc")...) }, keymap.Newline, "x\na\n|"},
		"Tab as the popup appears":   {"a", func(e editor) { e.pause().answer(e.offers("a", "abc")...) }, keymap.Indent, "x\na\t|"},
		"Up as the popup appears":    {"a", func(e editor) { e.pause().answer(e.offers("a", "abc")...) }, keymap.Up, "x|\na"},
		"Enter in a run of keys":     {"a", func(e editor) { e.answer(e.offers("a", "abc")...).pause().Keys("b") }, keymap.Newline, "x\nab\n|"},
		"Tab in a run of keys":       {"a", func(e editor) { e.answer(e.offers("a", "abc")...).pause().Keys("b") }, keymap.Indent, "x\nab\t|"},
		"Enter after a whole word":   {"err", func(e editor) { e.answer(e.offers("err", "errors", "err")...).pause() }, keymap.Newline, "x\nerr\n|"},
		"Tab after a whole word":     {"err", func(e editor) { e.answer(e.offers("err", "errors", "err")...).pause() }, keymap.Indent, "x\nerr\t|"},
		"Enter after a dot":          {".", func(e editor) { e.answer(e.offers("", "abc")...).pause() }, keymap.Newline, "x\n.\n|"},
		"Enter after a new name":     {"ac", func(e editor) { e.answer(e.offers("ac", "abc")...).pause() }, keymap.Newline, "x\nac\n|"},
		"Enter after a space":        {"a", func(e editor) { e.answer(e.offers("a", "abc")...).Keys(" "); e.pause() }, keymap.Newline, "x\na \n|"},
		"Enter after a paste": {"a", func(e editor) {
			e.answer(e.offers("a", "abc")...).UI.Pressed()
			e.Paste(e.Pane(), "b")
			e.Settle()
			e.pause()
		}, keymap.Newline, "x\nab\n|"},
	} {
		t.Run(name, func(t *testing.T) {
			inCode(t, "x\n|", func(e editor) {
				e.Keys(c.typed)
				c.before(e)
				e.press(c.key).shows("!abc", "!errors").WantText(c.want)
			})
		})
	}
}

func TestNothingIsAskedWhereCompletionIsUnwanted(t *testing.T) {
	for name, c := range map[string]struct {
		text, typed string
		before      func(editor)
	}{
		"a comment": {"// |\n", "so. f(x", func(editor) {}},
		"a string":  {`x := "|"`, "so.x", func(editor) {}},
		"a number":  {"x := |", "12", func(editor) {}},
		"prose":     {"|", "so.", func(e editor) { e.File.State.File = "a.md" }},
		"a macro":   {"|", "a.b", func(e editor) { e.press(keymap.RecordMacro) }},
		"no server": {"|", "a.b(", func(e editor) { e.Update(api.Update{State: &api.State{}}) }},
	} {
		inCode(t, c.text, func(e editor) {
			c.before(e)
			if e.Settle().Keys(c.typed); len(e.Calls) > 0 {
				t.Errorf("%s made %d requests", name, len(e.Calls))
			}
		})
	}
}

func TestAPartnerTypesOnTheSameLine(t *testing.T) {
	inCode(t, "head\nx := |", func(e editor) {
		e.Keys("a")
		all := e.offers("a", "abc")
		all[0].Extra = e.insertion("x", "import\n")
		e.File.PeerEdit(buffer.Change{From: 10, To: 10, Text: "1+"}) // This crosses the answer.
		e.File.PeerEdit(buffer.Change{Text: "// "})
		e.answer(all...)
		e.File.PeerEdit(buffer.Change{From: 15, To: 15, Text: "q"})
		e.File.PeerEdit(buffer.Change{From: 17, To: 17, Text: "z"})
		e.File.PeerEdit(buffer.Change{To: 3})
		e.Poll()
		e.pause().press(keymap.Indent).WantText("head\nimport\nx := 1+qabc|z")
	})
}

func TestAnExtraEditNeverRemovesAPartnersText(t *testing.T) {
	inCode(t, "old\n|", func(e editor) {
		e.Keys("a")
		all := e.offers("a", "abc")
		all[0].Extra = []api.Edit{{Range: e.Range("old"), Text: "new"}}
		e.answer(all...).File.PeerEdit(buffer.Change{From: 1, To: 1, Text: "X"})
		e.Poll()
		e.pause().press(keymap.Indent).WantText("oXld\nabc|")
		e.WantShown("left out")
	})
}

func TestAnImportLeavesTheSpaceThatAPartnerHasJustTyped(t *testing.T) {
	inCode(t, "one \n|", func(e editor) {
		e.Keys("a")
		all := e.offers("a", "abc")
		all[0].Extra = append(e.insertion("a", "import\n"), api.Edit{Range: e.Range(" ")})
		e.answer(all...).File.PeerEdit(buffer.Change{From: 4, To: 4, Text: "two"})
		e.Poll()
		e.pause().press(keymap.Indent).WantText("one two\nimport\nabc|")
	})
}

func TestEveryCaretIsCompletedAndTheImportIsAddedOnce(t *testing.T) {
	inCode(t, "top\n|\n", func(e editor) {
		e.Pane().Add(edit.CaretAt(5))
		e.Keys("a")
		all := e.offers("a", "abc")
		all[0].Extra = e.insertion("top", "import\n")
		e.answer(all...).pause().press(keymap.Indent).Keys(";")
		e.WantText("import\ntop\nabc;\nabc;|")
	})
}

func TestAnIncompleteListIsAskedForAgainOneRequestAtATime(t *testing.T) {
	inCode(t, "|", func(e editor) {
		e.Keys("a")
		first := e.offers("a", "abcd")
		e.Keys("bc")
		e.Answer(e.Last(api.Complete), api.Answer{Completions: first, Incomplete: true})
		e.shows("abcd").pause().press(keymap.Down).answer(e.offers("abc", "abce", "abcd")...)
		e.press(keymap.Newline).WantText("abcd|")
		if len(e.Calls) != 2 {
			t.Errorf("there were %d requests, want 2", len(e.Calls))
		}
	})
}

func TestAListWithNoMatchIsAskedForAgain(t *testing.T) {
	inCode(t, "|", func(e editor) {
		e.Keys("a")
		e.answer(e.offers("a", "at")...).Keys("b")
		if len(e.Calls) != 2 {
			t.Fatalf("there were %d requests, want 2", len(e.Calls))
		}
		e.answer(e.offers("ab", "abc")...).shows("abc")
	})
}

func TestAnImportThatIsResolvedAfterAcceptingJoinsItsUndo(t *testing.T) {
	inCode(t, "top\n|", func(e editor) {
		e.Keys("a")
		all := e.offers("a", "abc")
		all[0].Partial = true
		e.answer(all...).pause().press(keymap.Indent)
		all[0].Extra = e.insertion("top", "import\n")
		e.Answer(e.Last(api.Resolve), api.Answer{Completions: all})
		e.WantText("import\ntop\nabc|")
		e.press(keymap.Undo).WantText("top\na|")
	})
}

func TestAChoiceMayReplaceTheDotBeforeTheWord(t *testing.T) {
	inCode(t, "p|", func(e editor) {
		e.Keys(".")
		all := e.offers(".", "next")
		all[0].Edit.Text = "->next"
		e.answer(all...).Keys("n")
		e.pause().press(keymap.Indent).WantText("p->next|")
	})
}

func TestWordsAreOfferedWithNoServerOrIfItFails(t *testing.T) {
	inCode(t, "apple apply ap|", func(e editor) {
		e.press(keymap.Complete).Fail(e.Last(api.Complete), errors.New("crashed"))
		e.shows("apple", "apply").press(keymap.Close).shows("!apple").WantText("apple apply ap|")
		e.Update(api.Update{State: &api.State{}})
		e.press(keymap.Complete, keymap.Down, keymap.Newline).WantText("apple apply apple|")
	})
	inCode(t, "apple ap|", func(e editor) {
		e.Update(api.Update{State: &api.State{}})
		e.press(keymap.Complete).WantText("apple apple|")
		e.press(keymap.Undo).WantText("apple ap|")
	})
}

func TestTheSignatureFollowsTheCaretAndTakesNoKey(t *testing.T) {
	inCode(t, "f|", func(e editor) {
		label := "f(" + strings.Repeat("early int, ", 20) + "last string)"
		e.Keys("(")
		e.Answer(e.Last(api.Signature), api.Answer{Signature: &api.Call{Label: label, From: 2, To: 11, Documentation: "F does it."}})
		e.shows("f(early int", "!F does it.", "!last").press(keymap.Signature)
		e.Answer(e.Last(api.Signature), api.Answer{Signature: &api.Call{Label: label, Documentation: "F does it."}})
		e.shows("F does it.").Keys("1, ")
		e.Answer(e.Last(api.Signature), api.Answer{Signature: &api.Call{Label: label, From: len(label) - 12, To: 1 << 30}})
		e.shows("last string").Answer(e.Last(api.Signature), api.Answer{})
		e.shows("!last").Keys(",")
		e.Answer(e.Last(api.Signature), api.Answer{Signature: &api.Call{Label: label}})
		e.pause().press(keymap.Newline).shows("!early").WantText("f(1, ,\n|")
	})
}

func TestPopupsAreSafeAndKeepOffTheCaretsRowOnAnyScreen(t *testing.T) {
	inCode(t, "f|", func(e editor) {
		const bad = "a\x1b]52;c;x\a\x00\n漢\xff"
		e.Keys("(")
		e.Answer(e.Last(api.Signature), api.Answer{Signature: &api.Call{Label: bad, From: 3, To: -1, Documentation: bad}})
		e.press(keymap.Complete)
		all := e.offers("", strings.Split(strings.Repeat(bad+" ", 20), " ")...)
		all[0].Kind, all[0].Detail, all[0].Documentation = bad, bad, strings.Repeat(bad, 999)
		e.Answer(e.Calls[len(e.Calls)-1], api.Answer{Completions: all})
		e.shows("]52")
		for _, width := range []int{1, 5, 13, 80} {
			for height := 1; height < 24; height += 2 {
				for y := range height {
					for _, popup := range e.popups(width, height, width-1, y) {
						text := strings.Join(popup.Rows, "")
						outside := popup.X < 0 || popup.Y < 0 || popup.X+popup.Width > width || popup.Y+len(popup.Rows) > height
						if outside || popup.Contains(popup.X, y) || strings.Contains(text, "\x1b]") || strings.ContainsAny(text, "\a\x00\n") {
							t.Fatalf("on %d by %d with the caret in row %d: %#v", width, height, y, popup)
						}
					}
				}
			}
		}
	})
}
