//go:build unix

package editor

import (
	"strings"
	"testing"

	"tted/editor/internal/tty"
)

func TestPromptsTakeAPasteAsItIs(t *testing.T) {
	for _, c := range []struct{ text, find, with, want string }{
		{"a b a\tb", "a\tb", "x\ty", "a b x\ty"},
		{"a\fb ab", "a\fb", "\x1b", "\x1b ab"},
		{"a\nb a", "a\nb\n", "c", "c a"},
		{"\uFFFD!", "\uFFFD", "é", "é!"},
	} {
		s := open(t, "a.txt", c.text).press("<ctrl+r>")
		s.send(tty.Paste{Text: c.find})
		s.press("<enter>").send(tty.Paste{Text: c.with})
		if got := s.press("<enter>a").text.String(); got != c.want {
			t.Errorf("%q to %q in %q gives %q", c.find, c.with, c.text, got)
		}
	}
	s := open(t, "a.txt", "").press("<ctrl+f>")
	s.send(tty.Paste{Text: strings.Repeat("a", 5000)})
	s.shows("that paste was left out", "!aaa")
}

func TestACopyThatTmuxWouldDrop(t *testing.T) {
	open(t, "a.txt", strings.Repeat("a", 786_000)).press("<ctrl+a><ctrl+c>").shows("copied")
	open(t, "a.txt", strings.Repeat("a", 786_430)).press("<ctrl+a><ctrl+c>").shows("too long", "!copied")
}

func TestBracketsCloseOnlyWhenTypedInCode(t *testing.T) {
	in := func(file string) *testEditor { return newTestHost(t, "").join(file, Options{AutoClose: true}) }
	in("a.go").press(`f("a`).has(`f("a|")`)
	in("a.go").press("func f() {<enter>g([]int{1})<enter>}").has("func f() {\n\tg([]int{1})\n}|")
	in("a.go").press("a // so :(").has("a // so :(|")
	in("a.go").press("<alt+(>f(").has("f(|")
	in("a.rs").press("&'").has("&'|")
	in("a.txt").press("(").has("(|")
	in("a.md").press("(").has("(|")
	s := in("a.go")
	s.send(tty.Paste{Text: "("})
	s.has("(|")
}

func TestFilterMergesWithWhatIsTypedMeanwhile(t *testing.T) {
	me, other := pair(t, "one\ntwo\nthree\n")
	me.press("<alt+t>sed s/one/ONE/")
	me.m.update(keyMsg("enter"))
	_, command := me.m.loop.Take()
	other.press("<down><down><end>!").host.sync()
	me.shows("running sed")
	me.tasks = command
	me.host.sync()
	other.has("ONE\ntwo\nthree!|\n")
}

func TestAGuestOverSSHCannotFilter(t *testing.T) {
	r := newTestHost(t, "b\na\n")
	r.remote = true
	s := r.join("a.txt", Options{})
	s.press("<alt+t>").shows("cannot run commands")
	s.press("<ctrl+p>filter").shows("!such as sort")
}

func TestMacro(t *testing.T) {
	for _, c := range []struct{ keys, want string }{
		{"<ctrl+u><end>!<down><ctrl+u><alt+y>", "a=1!\nb=2!\nc=3|"},
		{"<ctrl+u><ctrl+f>=<enter>:<alt+y><alt+y>", "a:1\nb:2\nc:|3"},
		{"<ctrl+u>x<ctrl+p>record<enter><alt+y>", "xx|a=1\nb=2\nc=3"},
		{"<alt+y>", "|a=1\nb=2\nc=3"},
	} {
		open(t, "a.txt", "|a=1\nb=2\nc=3").press(c.keys).has(c.want)
	}
}
