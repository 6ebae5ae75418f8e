package editor

import (
	"regexp"
	"strings"
	"testing"

	tea "charm.land/bubbletea/v2"
	"github.com/charmbracelet/colorprofile"

	"tted/editor/internal/ui"
	"tted/keymap"
	"tted/ttf"
)

func TestStandIns(t *testing.T) {
	s := open(t, "a\x1b]0;x\a", "\x1b[2J\x00\u202Ea\u009b"+ttf.RawByte(0xFF))
	s.changes.Notices = []Notice{{Text: "\x1b[5mhi"}}
	s.send(pollMsg{})
	s.shows("^[[2J^@<U+202E>a<U+009B><FF>", "a^[]0;x^G", "^[[5mhi")
}

func TestWrapAndSidewaysScroll(t *testing.T) {
	s := open(t, "", "start "+strings.Repeat("word ", 30)+"finish")
	s.shows("start", "›", "!finish")
	s.press("<end>").shows("!start", "finish")
	s.resize(200, 12)
	s.shows("start", "finish")
	s.resize(60, 12)
	s.press("<alt+w>").shows("start", "finish", "!›")
}

func TestColoursInsideALongComment(t *testing.T) {
	s := open(t, "a.go", "package a\n// short\n/*\n"+strings.Repeat("func inside() {}\n", 3000)+"*/\nvar after = 1")
	comment, keyword := s.styleOf("short").Fg, s.styleOf("package").Fg
	if s.press("<ctrl+end>"); comment == keyword || s.styleOf("func").Fg != comment || s.styleOf("var").Fg != keyword {
		t.Errorf("wrong colours on\n%q", s.view.Content)
	}
	// Before the lexer has run again, the old colours stay.
	s.press("<up><up>").m.update(keyMsg("Z"))
	if s.view = s.m.View(); s.styleOf("Z").Fg != comment || s.styleOf("var").Fg != keyword {
		t.Errorf("colours flickered on\n%q", s.view.Content)
	}
}

func TestColoursByFirstLine(t *testing.T) {
	if s := open(t, "run", "#!/usr/bin/env python3\nimport os\n"); s.styleOf("import").Fg == nil {
		t.Error("no colour")
	}
}

func TestNoColor(t *testing.T) {
	me, other := pair(t, "one\ntwo")
	me.m.paint.Theme = ui.NewTheme("", colorprofile.ASCII, true)
	me.m.Panes.Plain = true
	other.press("<down>x").host.sync()
	me.shows("▎g  2 xtwo  guest")
	if regexp.MustCompile(`[[;](3|4|9|10)\d[;m]`).MatchString(me.view.Content) {
		t.Errorf("colour in %q", me.view.Content)
	}
	me.m.paint.Theme = ui.NewTheme("", colorprofile.ANSI, true)
	if me.send(pollMsg{}); strings.Contains(me.view.Content, "8;5;") {
		t.Errorf("more than 16 colours in %q", me.view.Content)
	}
}

func TestSmallScreen(t *testing.T) {
	s := open(t, "notes.txt", "hello")
	s.resize(40, 10)
	s.press("x").shows("xhello", "notes.txt [+]", "1:2", "F1 help", "Ctrl+Q")
	s.press("<ctrl+q>").shows("Save changes", "y save", "n discard")
}

func TestFindCounts(t *testing.T) {
	s := open(t, "", "ab1 ab2 ab3").press("<ctrl+f>ab<ctrl+n>")
	if s.shows("2 of 3"); s.styleOf("ab3").Bg == nil {
		t.Error("a match is not marked")
	}
	s.press("<alt+r>(").shows("missing closing )")
}

func TestHelpComesFromTheLiveKeymap(t *testing.T) {
	s := newTestHost(t, "").join("", Options{Keys: keymap.New("default", map[string]string{"f9": "save"})})
	s.shows("F9 save")
	s.press("<f1>").shows("F9, Ctrl+S")
}

func BenchmarkKey(b *testing.B) {
	line := "\tif err := f(x, \"text\"); err != nil { // a comment\n"
	for _, c := range []struct{ name, text, keys string }{
		{"code", strings.Repeat(line, 3000), ""},
		{"find", strings.Repeat(line, 3000), "<ctrl+f>"},
		{"palette", strings.Repeat(line, 3000), "<ctrl+p>"},
		{"help", strings.Repeat(line, 3000), "<f1>"},
		{"line-start", strings.Repeat(line[1:len(line)-1], 20_000), ""},
		{"wide-line-end", strings.Repeat("né 日本 word ", 1000), "<end>"},
		{"line-end", strings.Repeat(line[1:len(line)-1], 20_000), "<end>"},
	} {
		b.Run(c.name, func(b *testing.B) {
			s := open(b, "a.go", c.text)
			s.resize(120, 40)
			s.press(c.keys)
			keys := []tea.Msg{keyMsg("é"), keyMsg("backspace")}
			for i := 0; b.Loop(); i++ {
				s.m.update(keys[i%2])
				s.view = s.m.View()
				s.m.loop.Take()
			}
		})
	}
}
