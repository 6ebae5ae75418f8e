package editor

import (
	"fmt"
	"os"
	"strings"
	"testing"

	tea "charm.land/bubbletea/v2"

	"tted/editor/internal/tty"
	"tted/keymap"
	"tted/ttf"
)

func TestKeys(t *testing.T) {
	for _, c := range []struct{ name, file, text, keys, want string }{
		{"typing", "", "a|c", "bé日", "abé日|c"},
		{"typing over a selection", "", "a‹bc|d", "x", "ax|d"},
		{"deleting", "", "ab|cd", "<backspace><delete>", "a|d"},
		{"deleting at the ends", "", "|", "<backspace><delete><left><right><up><down>", "|"},
		{"joining lines", "", "a\n|b", "<backspace>", "a|b"},
		{"words", "", "|one two.three", "<ctrl+right><ctrl+right><ctrl+shift+right>", "one two‹.|three"},
		{"deleting words", "", "one two| three", "<ctrl+w><alt+d>", "one |"},
		{"home", "", "  ab|", "<home>x<home><home>", "|  xab"},
		{"remembered column", "", "abcd|\nx\nabcdef", "<down><down>", "abcd\nx\nabcd|ef"},
		{"column over wide text", "", "abcd|\n日本語", "<down>", "abcd\n日本|語"},
		{"paragraphs", "", "|a\nb\n\nc", "<alt+pgdown>", "a\nb\n|\nc"},
		{"graphemes", "", "|e\u0301👩‍👩‍👧🇫🇷🇩🇪x", "<right><right><right><backspace><backspace>", "e\u0301|🇩🇪x"},
		{"select all", "", "a|b", "<ctrl+a>", "‹ab|"},
		{"mark", "", "|abc", "<alt+m><right><right>", "‹ab|c"},
		{"cut and paste", "", "‹ab|c", "<ctrl+x><end><ctrl+v>", "cab|"},
		{"whole line copy", "", "a|b\ncd", "<ctrl+c><down><ctrl+v>", "ab\nab\nc|d"},
		{"whole line cut", "", "ab\nc|d", "<ctrl+x><ctrl+v>", "cd\n|ab"},
		{"cutting lines adds up", "", "|a\nb\nc\n", "<ctrl+k><ctrl+k><down><ctrl+v>", "c\na\nb\n|"},
		{"auto-indent", "", "\tab|", "<enter>c", "\tab\n\tc|"},
		{"a block", "a.go", "if x {|", "<enter>y<enter>}", "if x {\n\ty\n}|"},
		{"between braces", "a.go", "f{|}", "<enter>", "f{\n\t|\n}"},
		{"the file's spaces", "", "a\n  b\n|c", "<tab><tab><backspace>", "a\n  b\n  |c"},
		{"indent", "", "‹a\n\nb|\nc", "<tab>", "\t‹a\n\n\tb|\nc"},
		{"outdent", "", "\t‹a\n\t\tb|", "<shift+tab>", "‹a\n\tb|"},
		{"duplicate", "", "a|b", "<ctrl+d>", "ab\na|b"},
		{"move down", "", "a|b\ncd", "<alt+down><alt+down>", "cd\na|b"},
		{"move up", "", "ab\n‹c\nd|", "<alt+up>", "‹c\nd|\nab"},
		{"delete lines", "", "a\nb|\nc", "<alt+k>", "a\n|c"},
		{"comment", "a.go", "\t‹a\n\t\tb|", "<alt+/>", "\t// ‹a\n\t// \tb|"},
		{"uncomment", "a.py", "# a|", "<alt+/>", "a|"},
		{"closed comment", "a.html", "|<p>", "<alt+/><end>", "<!-- <p> -->|"},
		{"bracket", "a.go", "|(a \")\" (b))", "<ctrl+]>", "(a \")\" (b)|)"},
		{"complete", "", "alpha alto al|", "<ctrl+space><ctrl+space><enter>", "alpha alto alpha|"},
		{"overwrite", "", "|ab\nc", "<insert>xyz", "xyz|\nc"},
		{"undo by word", "", "|", "one two<ctrl+z>", "one |"},
		{"undo restores the selection", "", "a‹bc|d", "<delete><end><ctrl+z>", "a‹bc|d"},
		{"redo", "", "|", "one<ctrl+z><ctrl+y>", "one|"},
		{"go to", "", "|a\nbcd\ne", "<ctrl+g>2:3<enter>", "a\nbc|d\ne"},
		{"go too far", "", "|a\nb", "<ctrl+g>99<enter>", "a\n|b"},
		{"find", "", "|ab Cd cd", "<ctrl+f>cd<enter><ctrl+n>", "ab Cd ‹cd|"},
		{"smart case", "", "|cd Cd", "<ctrl+f>Cd<enter>", "cd ‹Cd|"},
		{"find backwards", "", "|a1 a2 a3", "<ctrl+f>a<enter><alt+n>", "a1 a2 ‹a|3"},
		{"find cancelled", "", "a|b c", "<ctrl+f>c<esc>", "a|b c"},
		{"replace some", "", "|a a a", "<ctrl+r>a<enter>aa<enter>yny<end>", "aa a aa|"},
		{"replace all", "", "a |a a", "<ctrl+r>a<enter>b<enter>a<end>", "b b b|"},
		{"replace groups", "", "|k=v x=y", `<ctrl+r><alt+r>(\w)=(\w)<enter>$2:$1<enter>a<end>`, "v:k y:x|"},
		{"replace all undone at once", "", "|a a a", "<ctrl+r>a<enter>b<enter>a<ctrl+z>", "|a a a"},
		{"replace in the selection", "", "a\n‹b\nc\n|d", "<ctrl+r><alt+r>^<enter>X<enter>a<ctrl+home>", "|a\nXb\nXc\nd"},
		{"replace each in the selection", "", "a\n‹a\na|\na", "<ctrl+r>a<enter>b<enter>yy<ctrl+home>", "|a\nb\nb\na"},
		{"an earlier search", "", "|x y", "<ctrl+f>x<enter><ctrl+f>y<enter><ctrl+f><pgup><pgup><enter>", "‹x| y"},
		{"palette", "", "a|", "<ctrl+p>dupl<enter>", "a\na|"},
	} {
		t.Run(c.name, func(t *testing.T) { open(t, c.file, c.text).press(c.keys).has(c.want) })
	}
}

func TestEveryActionWorksFromAPlainXterm(t *testing.T) {
	for _, preset := range []string{"default", "emacs"} {
		s := newTestHost(t, "").join("a.txt", Options{Keys: keymap.New(preset, nil)})
		for _, b := range s.m.opts.Keys.Bindings() {
			var got keymap.Action
			for key := range strings.FieldsSeq(b.Keys[0]) {
				got = s.m.keys.Read(keyMsg(key)).Action
			}
			if got != b.Action {
				t.Errorf("%s: %s does %q, want %s", preset, b.Keys[0], got, b.Action)
			}
			if s.m.Actions[b.Action].Run == nil {
				t.Errorf("%s does nothing", b.Action)
			}
		}
	}
}

func TestEmacsKeys(t *testing.T) {
	s := newTestHost(t, "one two").join("a.txt", Options{Keys: keymap.New("emacs", nil)})
	s.press("<ctrl+space><alt+f><ctrl+w><ctrl+e><ctrl+y><ctrl+x><ctrl+s>").has(" twoone|")
	if len(s.saves) != 1 {
		t.Errorf("saves: %v", s.saves)
	}
}

func TestPasteIsOneEditAsItIs(t *testing.T) {
	s := open(t, "a.go", "\t|")
	s.send(tty.Paste{Text: "a {\r\nb\r\xff"})
	s.has("\ta {\nb\n" + ttf.RawByte(0xFF) + "|")
	s.send(tty.Paste{TooLong: true})
	s.shows("over the limit")
	s.press("<ctrl+z>").has("\t|")
}

func TestCopyReachesTheTerminal(t *testing.T) {
	s := open(t, "", "‹ab|c").press("<ctrl+c>")
	if got, again := s.m.UI.TakeCopy(), s.m.UI.TakeCopy(); got != "ab" || again != "" {
		t.Errorf("got %q, and then %q", got, again)
	}
}

func TestEditorConfigWins(t *testing.T) {
	s := open(t, "a.go", "\ta\n|")
	s.status.Indent = Indent{Style: "space", Size: 3}
	s.send(pollMsg{})
	s.press("<tab>").has("\ta\n   |")
}

func TestOverwriteUpdatesInPlace(t *testing.T) {
	if s := open(t, "", "|abc").press("<insert>xy"); s.text.ModelLen() != 3 {
		t.Errorf("the model grew to %d", s.text.ModelLen())
	}
}

func TestMouse(t *testing.T) {
	s := open(t, "", "one two\nthree\n")
	at := func(x, y int) tea.Mouse { return tea.Mouse{X: 5 + x, Y: y, Button: tea.MouseLeft} }
	for _, want := range []string{"one t|wo\nthree\n", "one ‹two|\nthree\n", "‹one two\n|three\n"} {
		s.send(tea.MouseClickMsg(at(5, 0)))
		s.has(want)
	}
	s.send(tea.MouseClickMsg(at(1, 0)))
	s.send(tea.MouseMotionMsg(at(2, 1)))
	s.has("o‹ne two\nth|ree\n")

	s = open(t, "", numbered(50))
	s.send(tea.MouseWheelMsg{Button: tea.MouseWheelDown})
	s.shows("!line 3 ", "line 4 ")
	s.press("x").shows("xline 1 ")
}

func numbered(lines int) string {
	var text strings.Builder
	for i := range lines {
		fmt.Fprintf(&text, "line %d .\n", i+1)
	}
	return text.String()
}

func TestLongReplaceAllCanBeStoppedAndUndone(t *testing.T) {
	text := numbered(30_000)
	s := open(t, "", text).press("<ctrl+r>line<enter>row<enter>")
	s.m.update(keyMsg("a"))
	for s.text.String() == text && s.work() {
		continue
	}
	s.view = s.m.View()
	s.shows("changing")
	s.press("<esc>").shows("stopped after")
	if n := strings.Count(s.text.String(), "row"); n == 0 || n == 30_000 {
		t.Errorf("%d were replaced", n)
	}
	if s.press("<ctrl+z>"); s.text.String() != text {
		t.Error("one undo did not take it back")
	}
}

func TestLongUndoGoesInTurnsAndStaysOneStep(t *testing.T) {
	text := numbered(5000)
	s := open(t, "", text).press("<ctrl+r>line<enter>row<enter>a")
	replaced := s.text.String()
	s.m.update(keyMsg("ctrl+z"))
	s.view = s.m.View()
	s.shows("changes so far")
	s.press("<esc><ctrl+z>").has("|" + text)
	if s.press("<ctrl+y>"); s.text.String() != replaced {
		t.Error("one redo did not bring it all back")
	}
	s.press("<ctrl+z>").has("|" + text)
}

func TestALongUndoOrRedoGoesOnUnderTyping(t *testing.T) {
	text := numbered(9000)
	var s *testEditor
	for _, turn := range []struct{ before, key, typed, want string }{
		{"<ctrl+z>", "ctrl+y", "x", "x" + strings.ReplaceAll(text, "line", "row")}, {"", "ctrl+z", "y", "y" + text},
	} {
		s = open(t, "", text).press("<ctrl+r>line<enter>row<enter>a" + turn.before)
		s.m.update(keyMsg(turn.key))
		s.m.update(keyMsg("ctrl+home"))
		s.m.update(keyMsg(turn.typed))
		if !s.m.pane().Doc().Editing() || !strings.HasPrefix(s.text.String(), turn.typed) {
			t.Fatalf("%s: the key waited, or ended the work", turn.key)
		}
		if s.send(pollMsg{}); s.text.String() != turn.want {
			t.Errorf("%s was left half made", turn.key)
		}
	}
	if s.press("<ctrl+z>"); s.text.String() != text {
		t.Error("the key was not undone by itself")
	}
}

func TestASaveWaitsForALongEdit(t *testing.T) {
	s := open(t, "a.txt", numbered(9000)).press("<ctrl+r>line<enter>row<enter>")
	s.m.update(keyMsg("a"))
	s.m.update(keyMsg("ctrl+s"))
	for len(s.saves) == 0 && s.work() {
		continue
	}
	if len(s.saves) != 1 || strings.Contains(s.text.String(), "line") {
		t.Errorf("%d saves, with %d matches left", len(s.saves), strings.Count(s.text.String(), "line"))
	}
}

func TestALongReplaceAllLeavesWhatOthersChangeMeanwhile(t *testing.T) {
	text := numbered(9000)
	me, other := pair(t, text)
	me.press("<ctrl+r>line<enter>row<enter>")
	me.m.update(keyMsg("a"))
	other.press("<right>X<down><home>Y")
	me.m.update(pollMsg{})
	other.send(pollMsg{})
	me.m.update(pollMsg{})
	if !me.m.pane().Doc().Editing() {
		t.Fatal("it was over too soon")
	}
	me.host.sync()
	want := strings.Replace(strings.Replace(strings.ReplaceAll(text, "line", "row"), "row", "lXine", 1), "row", "Yrow", 1)
	if me.text.String() != want || other.text.String() != want {
		t.Errorf("got %q", me.text.Slice(0, 40))
	}
}

func TestInsertFileWithCompletion(t *testing.T) {
	t.Chdir(t.TempDir())
	for name, text := range map[string]string{"notes-a.txt": "x\r\ny", "notes-b.txt": ""} {
		if err := os.WriteFile(name, []byte(text), 0o600); err != nil {
			t.Fatal(err)
		}
	}
	s := open(t, "", "[|]").press("<alt+i>n<tab>")
	s.shows("file: notes- ", "notes-a.txt notes-b.txt")
	s.press("a<tab><enter>").has("[x\ny|]")
}

func TestQuitAsksFirst(t *testing.T) {
	s := open(t, "a.txt", "").press("x<ctrl+q>")
	s.shows("Save changes to a.txt?")
	if s.press("<esc><ctrl+q>y"); s.m.quitting || len(s.saves) != 1 {
		t.Fatal("it must save, and wait for the result")
	}
	s.changes.Saves = []SaveResult{{Err: fmt.Errorf("cannot hold it"), TryUTF8: true}}
	s.send(pollMsg{})
	s.shows("Save as UTF-8?")
	s.press("y").changes.Saves = []SaveResult{{}}
	if s.send(pollMsg{}); !s.m.quitting || !s.saves[1].UTF8 || s.m.outcome.DropFile {
		t.Errorf("saves %v, outcome %v", s.saves, s.m.outcome)
	}
	if s = open(t, "", "").press("x<ctrl+q>n"); !s.m.outcome.DropFile {
		t.Error("n did not discard")
	}
}

func TestQuitRightAfterSaveNeedsNoQuestion(t *testing.T) {
	s := open(t, "", "").press("x<ctrl+s><ctrl+q>")
	s.changes.Saves, s.status.Modified = []SaveResult{{}}, false
	if s.send(pollMsg{}); !s.m.quitting {
		t.Errorf("it is still there:\n%s", s.screen())
	}
}

func TestInsertFileTakesEitherFormOfAName(t *testing.T) {
	t.Chdir(t.TempDir())
	if err := os.WriteFile("ma\u0308rz.txt", []byte("x"), 0o600); err != nil {
		t.Fatal(err)
	}
	open(t, "", "[|]").press("<alt+i>m\u00e4rz.txt<enter>").has("[x|]")
	open(t, "", "[|]").press("<alt+i>m\u00e4<tab><enter>").has("[x|]")
}
