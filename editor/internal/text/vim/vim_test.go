package vim

import (
	"slices"
	"strings"
	"testing"

	"tted/buffer"
	"tted/editor/internal/text/edit"
	"tted/keymap"
)

// fakeEditor is an Editor with no screen. In its texts, "|" stands before the cursor's character.
type fakeEditor struct {
	Machine
	text     *buffer.Buffer
	marks    Marks
	carets   []Selection
	effects  []Effect
	changes  []buffer.Change
	steps    int
	stepOpen bool
	readOnly bool
}

func open(text string) *fakeEditor {
	before, after, _ := strings.Cut(text, "|")
	return &fakeEditor{text: buffer.New(before + after), carets: []Selection{{Caret: length(before)}}}
}

func (e *fakeEditor) Text() *buffer.Buffer          { return e.text }
func (e *fakeEditor) Marks() *Marks                 { return &e.marks }
func (e *fakeEditor) Caret() buffer.Offset          { return e.carets[0].Caret }
func (e *fakeEditor) Select(carets []Selection)     { e.carets = carets }
func (e *fakeEditor) EndUndoStep()                  { e.stepOpen = false }
func (e *fakeEditor) Type(Key) bool                 { return false }
func (e *fakeEditor) Indentation() edit.Indentation { return edit.Indentation{Size: 2, TabWidth: 8} }
func (e *fakeEditor) Window() (top, bottom int)     { return 0, e.text.Lines() }

func (e *fakeEditor) Do(effect Effect) bool {
	e.effects = append(e.effects, effect)
	return true
}

func (e *fakeEditor) Apply(changes []buffer.Change) bool {
	if e.readOnly {
		return false
	}
	if !e.stepOpen {
		e.steps++
	}
	e.stepOpen = true
	e.changes = append(e.changes, changes...)
	e.edit(changes...)
	return true
}

// edit changes the text as anyone might, and carries the caret and the marks over that.
func (e *fakeEditor) edit(changes ...buffer.Change) {
	caret := e.text.ToModel(e.Caret())
	op := e.text.Plan(1, changes...)
	if err := e.text.Apply(op); err != nil {
		panic(err)
	}
	e.marks.Carry(op.Shift)
	e.carets[0].Caret = e.text.ToView(op.Shift(caret))
}

func (e *fakeEditor) press(keys string) *fakeEditor {
	for _, key := range Keys(keys) {
		e.Feed(e, key)
		for e.Playing() {
			e.Step(e)
		}
	}
	return e
}

func (e *fakeEditor) expect(t *testing.T, keys, want string) {
	t.Helper()
	if got := e.text.Slice(0, e.Caret()) + "|" + e.text.Slice(e.Caret(), e.text.Len()); got != want {
		t.Errorf("%s gave %q, want %q", keys, got, want)
	}
}

func (e *fakeEditor) said() bool {
	return slices.ContainsFunc(e.effects, func(effect Effect) bool {
		_, ok := effect.(Say)
		return ok
	})
}

func TestCommands(t *testing.T) {
	for _, c := range []struct{ text, keys, want string }{
		{"|a b c d e f g\n", "2d2w", "|e f g\n"},
		{"|one two\n", "cwx<Esc>w.", "x |x\n"},
		{"a\n|b", "dd", "|a"},
		{"a\n|b", "x", "a\n|\n"},
		{"|a", "yyp", "a\n|a"},
		{"  |a\n", "o<Esc>", "  a\n|\n"},
		{"  |abc\n", "o<Esc>k", "  |abc\n\n"},
		{"|\n", "3ia<Esc>", "aa|a\n"},
		{"|  a\n", "R<CR><BS><Esc>", "|  a\n"},
		{"|abc\n", "Rxy<BS><Esc>", "|xbc\n"},
		{"|ab\ncd\n", "<C-v>jIxy<BS>z<Esc>", "|xzab\nxzcd\n"},
		{"|ab\n\n", "l<C-v>jAx<BS>y<Esc>", "|aby\n  y\n"},
		{"|a\nb\nc\n", `dddd"1p.`, "c\nb\n|a\n"},
		{"|x 0x0f -1\n", "<C-a>l2<C-a>", "x 0x10 |1\n"},
		{"|1\n1\n1\n", "qa<C-a>jq9@a", "2\n2\n|2\n"},
		{"|ab\n", "A<C-o>0x<Esc>", "|xab\n"},
	} {
		open(c.text).press(c.keys).expect(t, c.keys, c.want)
	}
}

func TestWhatWeLackSaysSoAndDoesNothingElse(t *testing.T) {
	for _, keys := range []string{
		"gqap", "gqq", "gwip", "zfx", "zfap", "=ip", "==", "g?iw", "dis", "dat", "]p", "zx", "Zx", "<C-w>x",
		"<C-w>gx", "mA", "q:", `"=p`, "U", "vgq<Esc>", "i<C-k>a:<Esc>", "i<C-x>s<Esc>",
	} {
		e := open("|one two\n").press(keys)
		e.expect(t, keys, "|one two\n")
		if !e.said() || e.Mode() != Normal || e.Pending() != "" {
			t.Errorf("%s: effects %v, mode %v, pending %q", keys, e.effects, e.Mode(), e.Pending())
		}
	}
}

func TestAPartnerMayEditBetweenAnyTwoKeys(t *testing.T) {
	const text = "top\na |one two three\nb four five\n"
	for _, keys := range []string{"d2w", "mawwd`a", "veld", "ve<Esc>$gvU", "cwnew<Esc>w.", "<C-v>jIxy<Esc>", "Rab<BS><Esc>"} {
		alone := open(text).press(keys)
		shared := open(text)
		for _, key := range Keys(keys) {
			shared.edit(insertAt(0, "\n"))
			shared.Feed(shared, key)
		}
		if got := strings.TrimLeft(shared.text.String(), "\n"); got != alone.text.String() {
			t.Errorf("%s gave %q, and alone %q", keys, got, alone.text)
		}
	}
}

func TestChangesLeaveTheRestOfALineAlone(t *testing.T) {
	e := open("|aBc\n").press("gUU")
	want := []buffer.Change{{From: 0, To: 1, Text: "A"}, {From: 2, To: 3, Text: "C"}}
	if !slices.Equal(e.changes, want) {
		t.Errorf("got %v, want %v", e.changes, want)
	}
}

func TestEachCommandOrInsertIsOneUndoStep(t *testing.T) {
	for keys, want := range map[string]int{
		"cwab<CR>c<Esc>": 1, "xx": 2, "3ia<Esc>.": 2, "ia<Left>b<Esc>": 2, "qaxxq@a": 3,
		"ia<C-w>b<C-u><Esc>": 3, "ia<C-w>b<Esc>.": 3,
	} {
		if got := open("|one two\n").press(keys).steps; got != want {
			t.Errorf("%s made %d steps, want %d", keys, got, want)
		}
	}
}

func TestUndoAfterACommandThatChangedNothingLeavesEarlierOnes(t *testing.T) {
	e := open("|a1\n").press("x~u")
	if len(e.effects) != 0 {
		t.Errorf("the first u gave %v", e.effects)
	}
	if e.press("u"); !slices.Contains(e.effects, Effect(Run{keymap.Undo, 1})) {
		t.Errorf("the second u gave %v", e.effects)
	}
}

func TestEffects(t *testing.T) {
	for keys, want := range map[string]Effect{
		"2]d": Run{keymap.NextProblem, 2}, "gcj": Comment{0, 1}, `"+yy`: Copy{"a\n"}, "3gt": GoToTab{3},
		"<C-w><C-l>": Split{Key: 'l'}, "zz": Scroll{Key: 'z'}, "V:": Prompt{':', "'<,'>"}, ":w<CR>": Ex{"w"},
	} {
		if got := open("|a\nb\n").press(keys).effects; !slices.Contains(got, want) {
			t.Errorf("%s gave %v, want %v", keys, got, want)
		}
	}
}

func TestHugeCountsAndEndlessMacrosAreRefused(t *testing.T) {
	for _, keys := range []string{"999999999ia<Esc>", "yy999999999p", "V999999999>"} {
		if e := open("|a\n").press(keys); !e.said() || e.text.Len() > 3 {
			t.Errorf("%s: effects %v, %d characters", keys, e.effects, e.text.Len())
		}
	}
	e := open("|a\n")
	e.SetRegister('a', Register{Text: "@a"})
	e.Feed(e, '@')
	e.Feed(e, 'a')
	e.macros.spent = maxMacroKeys - 10
	for e.Playing() {
		e.Step(e)
	}
	if !e.said() {
		t.Error("an endless macro stopped without a word")
	}
}

func TestAPasteIsText(t *testing.T) {
	e := open("a|b\n").press("d")
	e.Paste(e, "dd:q")
	e.expect(t, "a paste", "add:q|b\n")
}

func TestDotRepeatsACompletion(t *testing.T) {
	e := open("|\n").press("ipr")
	e.edit(buffer.Change{From: 0, To: 2, Text: "Print"})
	e.carets[0].Caret = 5
	e.Inserted(2, "Print")
	e.press("<Esc>0.").expect(t, ".", "Prin|tPrint\n")
}

func TestARefusedEditChangesNoRegisterOrMode(t *testing.T) {
	e := open("|one two\n").press("ye")
	e.readOnly = true
	e.press("wcw")
	if e.Register('"').Text != "one" || e.Mode() != Normal {
		t.Errorf("register %v, mode %v", e.Register('"'), e.Mode())
	}
}
