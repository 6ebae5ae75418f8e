package find_test

import (
	"testing"

	"tted/buffer"
	"tted/editor/internal/feature/editcmd"
	"tted/editor/internal/feature/featuretest"
	"tted/editor/internal/feature/find"
	"tted/keymap"
)

func TestSteppingCountsAndWraps(t *testing.T) {
	e := featuretest.New(t, "ab |ab ab", find.Register).Run(keymap.Find).Keys("ab\n")
	e.WantShown("2 of 3")
	e.Run(keymap.FindNext, keymap.FindNext).WantText("ab| ab ab")
	e.WantShown("went round the end")
}

func TestAMatchThatAPeerChangedIsLeft(t *testing.T) {
	e := featuretest.New(t, "cat cat", find.Register).Run(keymap.Replace).Keys("cat\ndog\n")
	e.File.PeerEdit(buffer.Change{From: 1, To: 2, Text: "u"})
	e.Poll().Keys("y").WantShown("someone changed that text")
	e.Keys("y").WantText("cut |dog")
}

func TestGoToLine(t *testing.T) {
	e := featuretest.New(t, "one\ntwo", find.Register)
	e.Run(keymap.GoToLine).Keys("2:2\n").WantText("one\nt|wo")
	e.Run(keymap.GoToLine).Keys("x\n").WantShown("not a line number")
}

func TestReplacing(t *testing.T) {
	for _, c := range []struct{ text, find, with, answers, want string }{
		{"  a\n  b\n", "^ ", "", "ya", " a\n b\n"},
		{"  a\n  b\n", "^ ", "", "yy", " a\n b\n"},
		{"a\nb\n", "$", ";", "a", "a;\nb;\n"},
		{"a\nb\n", "^", "# ", "yy", "# a\n# b\n"},
		{"a\nb", "$", ";", "a", "a;\nb;"},
		{"a\n", `\z`, "b", "a", "a\nb"},
		{"a b", " ", "\t", "a", "a\tb"},
		{"~/x", "~", "$HOME ${HOME} $2 \\2 $ $$1", "a", "$HOME ${HOME} $2 \\2 $ $1/x"},
		{"ab", "(a)(b)", `$2x\1${1}$0`, "a", "bxaaab"},
	} {
		e := featuretest.New(t, c.text, find.Register, editcmd.Register).Run(keymap.Regex, keymap.Replace)
		e.Keys(c.find + "\n" + c.with + "\n" + c.answers)
		if got := e.File.Text().String(); got != c.want {
			t.Errorf("%q to %q in %q gives %q, want %q", c.find, c.with, c.text, got, c.want)
		}
	}
}

func TestTheReplacementIsRememberedWithThePattern(t *testing.T) {
	e := featuretest.New(t, "cat cat", find.Register).Run(keymap.Replace).Keys("cat\ndog\nyn")
	e.Run(keymap.Replace).Keys("\n\na")
	if got := e.File.Text().String(); got != "dog dog" {
		t.Errorf("the text is %q", got)
	}
}

func TestWholeWordsHoldUntilThePromptOpens(t *testing.T) {
	for pattern, regex := range map[string]bool{"old": false, "ol|old": true} {
		e := featuretest.New(t, "bold éold old_ old old", find.Register)
		e.SetFind(pattern, regex, true)
		e.Run(keymap.FindNext).WantText("bold éold old_ old| old")
		e.WantShown("1 of 2")
		e.Run(keymap.FileStart, keymap.Find).Keys("old\n").WantShown("1 of 5")
	}
}
