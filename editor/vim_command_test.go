package editor

import (
	"strings"
	"testing"

	"tted/editor/internal/doc"
	"tted/editor/internal/feature/editcmd"
	"tted/internal/service/edits"
	"tted/keymap"
)

func TestVimCommandLineEdits(t *testing.T) {
	t.Parallel()
	for _, c := range []struct{ text, keys, want, shown string }{
		{"a a\n b a\nc\n", ":%s/a/x/g<enter>", "x x\n |b x\nc\n", "3 substitutions on 2 lines"},
		{"c\na a\n b a\n", "x:%s/a/x/g<enter>u", "\n|a a\n b a\n", ""},
		{"a\na\na\n", "Vj:s/a/x/<enter>", "x\n|x\na\n", ""},
		{"a,b\n", `:s/,/\r/<enter>`, "a\n|b\n", ""},
		{"a a\n", ":s/a/x/gn<enter>", "|a a\n", "2 matches"},
		{"a a\n", ":s/a/x/gc<enter>", "|a a\n", "no flag c"},
		{"a\nb\nc\n", ":1,2d<enter>p", "c\n|a\nb\n", ""},
		{"a\nb\n", ":2y x<enter>\"xP", "|b\na\nb\n", ""},
		{"a\na\nb\na\n", "qq:s/a/x/<enter>jq9@q", "x\nx\n|b\na\n", "not found"},
		{"ab\n", "qq/z<enter>q" + "qQxq" + "@q", "|b\n", "not found"},
		{"aaa\n", ":s/a/x/<enter>/x<enter>:<up><enter>", "|xxa\n", ""},
		{"a b a b\n", "/b<enter>/a<enter>:1<enter>/<up><up><enter>", "a b a |b\n", ""},
	} {
		t.Run(c.keys, func(t *testing.T) {
			me, _ := openVim(t, c.text)
			me.press(c.keys).hasCursor(c.want)
			me.shows(c.shown)
		})
	}
}

func TestALongSubstitutionSaysHowFarItIs(t *testing.T) {
	t.Parallel()
	me, _ := openVim(t, strings.Repeat("a"+strings.Repeat("b", 98)+"\n", 9000))
	me.press(":%s/a/x/")
	tasks := me.pass(keyMsg("enter"))
	me.shows("substituting")
	changing := false
	for len(tasks) > 0 && !changing {
		next := tasks[0]
		tasks = tasks[1:]
		if next.Delay <= doc.ColorDelay {
			tasks = append(tasks, me.pass(next.Run())...)
		}
		changing = strings.Contains(me.screen(), "substituting: changing")
	}
	if !changing {
		t.Errorf("the changes showed no progress:\n%s", me.screen())
	}
}

func TestVimHighlightsMatchesUntilNoh(t *testing.T) {
	t.Parallel()
	me, _ := openVim(t, "one\nthree two\n")
	plain := me.styleOf("two")
	for _, c := range []struct {
		keys   string
		marked bool
	}{{"/tw.<enter>gg", true}, {":noh<enter>", false}, {"ngg", true}, {"/three<enter>gg", false}} {
		if style := me.press(c.keys).styleOf("two"); style.Equal(&plain) == c.marked {
			t.Errorf("after %q the highlight is not %t", c.keys, c.marked)
		}
	}
}

func TestVimSubstitutesInALongText(t *testing.T) {
	t.Parallel()
	const lines = 2100
	line := strings.Repeat("-", 130) + "\n"
	old := strings.Repeat("a"+line, lines)
	host := newTestHost(t, old)
	me, partner := host.join("a.txt", Options{Keys: keymap.New("vim", nil)}), host.join("a.txt", Options{})
	me.press(":%s/a/b/")
	me.m.update(keyMsg("enter")) // The job has yet to run.
	me.m.update(keyMsg("x"))
	if me.text.String() != old {
		t.Fatal("the text changed before the job ran")
	}
	me.send(pollMsg{})
	if me.text.String() != strings.Repeat("b"+line, lines-1)+line {
		t.Error("x did not follow the substitution, on its last line")
	}
	if me.press("uu").text.String() != old {
		t.Error("the substitution was not one step of undo")
	}

	me.press(":%s/a/c/")
	me.m.update(keyMsg("enter"))
	if me.press("<ctrl+c>").text.String() != old {
		t.Error("Ctrl+C did not stop the substitution")
	}

	me.host.sync()
	me.press(":%s/a/d/")
	me.m.update(keyMsg("enter"))
	partner.press("<ctrl+home><delete>z").send(pollMsg{})
	me.host.sync()
	if got := me.text.String(); got != "z"+line+strings.Repeat("d"+line, lines-1) {
		t.Errorf("after a partner's edit the text starts with %q", got[:70])
	}
}

func TestVimWritesOnlyThisFile(t *testing.T) {
	t.Parallel()
	me, _ := openVim(t, "one\n")
	me.press("x:wq other.txt<enter>").shows("does not write to another")
	if len(me.saves) != 0 || me.m.quitting {
		t.Errorf("there are %d saves, and quitting is %t", len(me.saves), me.m.quitting)
	}
	me.status.Unnamed = true
	me.send(pollMsg{})
	if me.press(":w new.txt<enter>"); len(me.saves) != 1 || me.saves[0].Path != "new.txt" {
		t.Errorf("an unnamed text is saved with %+v", me.saves)
	}
}

func TestVimForcedQuitDiscardsOnlyYourOwnWork(t *testing.T) {
	t.Parallel()
	alone := newTestHost(t, "one\n").join("a.go", Options{Keys: keymap.New("vim", nil)})
	shared, _ := openVim(t, "one\n")
	for me, discards := range map[*testEditor]bool{alone: true, shared: false} {
		me.press("x:q<enter>").shows("Save changes")
		if me.press("<esc>:vs<enter>:q!<enter>"); me.m.quitting {
			t.Error(":q! in a split left the editor")
		}
		if me.press(":q!<enter>"); !me.m.quitting || me.m.outcome.DropFile != discards {
			t.Errorf("quitting is %t, with %+v; want DropFile %t", me.m.quitting, me.m.outcome, discards)
		}
	}
}

func TestVimOpensAndSavesInAFolder(t *testing.T) {
	t.Parallel()
	w := newTestWorkspace(t, map[string]string{"a": "one\n", "b": "two\n", "c": "three\n"}, "a")
	w.keys("<ctrl+p>keymap<enter>vim<enter>:e ./b<enter>x").answer().shows("wo", "!two", "!one")
	w.keys(":sp c<enter>x").answer().shows("wo", "hree", "!three")
	if w.keys(":wqa<enter>"); w.m.quitting {
		t.Error(":wqa left before the save's result")
	}
	if w.answer(); !w.m.quitting || w.m.outcome != (Outcome{}) {
		t.Errorf("quitting is %t, with %+v", w.m.quitting, w.m.outcome)
	}
}

func TestVimPromptsShowTheirKeyOnce(t *testing.T) {
	t.Parallel()
	for _, line := range []string{":w", "/Len", "?Len"} {
		me, _ := openVim(t, "one\n")
		rows := strings.Split(me.press(line).screen(), "\n")
		if got := strings.TrimSpace(rows[len(rows)-1]); got != line {
			t.Errorf("the last row is %q, want %q", got, line)
		}
	}
}

func TestVimRunsAnActionOnARangeAndEndsTheSelection(t *testing.T) {
	t.Parallel()
	for _, c := range []struct{ keys, want string }{
		{"Vj:delete-lines<enter>", "c\nd\n"},
		{":2,3action delete-lines<enter>", "a b\nd\n"},
		{"v:cut<enter>", " b\nb\nc\nd\n"},
		{"Vj:duplicate<enter>u", "a b\nb\nc\nd\n"},
	} {
		me, _ := openVim(t, "a b\nb\nc\nd\n")
		me.press(c.keys).shows("NORMAL")
		if got := me.text.String(); got != c.want {
			t.Errorf("%s gives %q, want %q", c.keys, got, c.want)
		}
	}
}

func TestVimLeavesVisualModeAfterAnEditByTheHost(t *testing.T) {
	t.Parallel()
	me, _ := openVim(t, "a\nb\n")
	me.press("Vj").shows("VISUAL")
	editcmd.Record(&me.m.Editor, me.m.pane().Doc(), &edits.Receipt{ID: 1})
	me.press("k").shows("NORMAL")
}
