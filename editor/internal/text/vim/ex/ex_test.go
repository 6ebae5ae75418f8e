package ex

import (
	"slices"
	"testing"

	"tted/buffer"
	"tted/editor/internal/text/vim/pattern"
	"tted/internal/testkit"
)

// envOf has the caret on the second line, and the mark a on the third.
func envOf(t *testing.T, content string) Env {
	text := buffer.New(content)
	return Env{
		Ctx: t.Context(), Text: text, Caret: text.LineStart(1), Memory: new(pattern.Memory),
		Mark:     func(name rune) (buffer.Offset, bool) { return text.LineStart(2), name == 'a' },
		IsAction: func(name string) bool { return name == "save-all" },
	}
}

const fourLines = "one\ntwo\nthree\nfour\n"

func TestParse(t *testing.T) {
	for line, want := range map[string]Command{
		"": Nothing{}, "3": GoTo{2}, "$": GoTo{3}, "99": GoTo{3}, "+": GoTo{2}, "/four/-": GoTo{2},
		"%d": Delete{Lines{0, 3}, 0}, ".,'ay x": Yank{Lines{1, 2}, 'x'}, "1;+1d": Delete{Lines{0, 1}, 0}, "d 2": Delete{Lines{1, 2}, 0},
		"w": Write{}, "wri": Write{}, `w my\ notes`: Write{Path: "my notes"}, "x": Write{IfModified: true, Quit: true}, "wa": Write{All: true},
		"q": Quit{}, "q!": Quit{Force: true}, "qa": Quit{All: true},
		"e a/b.go": Edit{"a/b.go"}, "vs": Split{Vertical: true}, "sp b": Split{Path: "b"},
		"b 2": Buffer{Number: 2}, "tabn 3": Buffer{Number: 3}, "b 2.go": Buffer{Name: "2.go"}, "b#": Alternate{}, "e #": Alternate{},
		"ls": ListBuffers{}, "bd": Action{"close-file"}, "tabnew b": Edit{"b"},
		"noh": NoHighlight{}, "save-all": Action{"save-all"},
		"2,3save-all": RangeAction{"save-all", Lines{1, 2}, false}, "% action save-all": RangeAction{"save-all", Lines{0, 3}, false},
	} {
		if got, err := Parse(line, envOf(t, fourLines)); got != want || err != nil {
			t.Errorf(":%s: got %#v, %v", line, got, err)
		}
	}
}

func TestWhatIsNotWhollyUnderstoodIsRefused(t *testing.T) {
	for line, want := range map[string]string{
		"qq": "not a command", "g/a/d": "not a command", "q now": "trailing", "w|q": "joined", "!ls": "does not run", "w !sh": "does not run",
		"1,2w": "no range", "w >> b": "appending", "w %.bak": "not expanded", "3,1d": "backwards", "9d": "outside", "'bd": "not set",
		"b": ":ls", "b0": "from 1", "tabn x": "number", "tabnew": ":tabnew needs", "bd x": "trailing",
		`s/a/\=1/`: "expressions", "s/a/b/p": "no flag", "s": "no previous", "s//b/": "no previous",
	} {
		_, err := Parse(line, envOf(t, fourLines))
		testkit.WantError(t, err, want)
	}
}

func TestSubstitute(t *testing.T) {
	for line, want := range map[string]string{
		"s/o/0/":                   "foo bar\nB0o\n",
		"%s/o/0/g":                 "f00 bar\nB00\n",
		"%s#b#-#gi":                "foo -ar\n-oo\n",
		`1s/\(\w*\) \(\w*\)/\2 \1`: "bar foo\nBoo\n",
		`1s/\w\+/\u&/g`:            "Foo Bar\nBoo\n",
		`1s/ /\r/`:                 "foo\nbar\nBoo\n",
		`1s/\n/, /`:                "foo bar, Boo\n",
		"%s/$/;/":                  "foo bar;\nBoo;\n",
		"%s/o//gn":                 "foo bar\nBoo\n",
	} {
		env := envOf(t, "foo bar\nBoo\n")
		s, ok := testkit.Must(Parse(line, env)).(*Substitute)
		if !ok {
			t.Fatalf(":%s is no substitution", line)
		}
		changes := slices.Collect(s.Changes(t.Context(), env.Text, new(Result)))
		testkit.Check(env.Text.Apply(env.Text.Plan(1, changes...)))
		if got := env.Text.Slice(0, env.Text.Len()); got != want {
			t.Errorf(":%s: got %q, want %q", line, got, want)
		}
	}
}

func TestASubstitutionLeavesWhatItWouldKeep(t *testing.T) {
	env := envOf(t, "\nprefix_old_suffix\n")
	s, _ := testkit.Must(Parse(`s/.*/prefix_new_suffix/`, env)).(*Substitute)
	got := slices.Collect(s.Changes(t.Context(), env.Text, new(Result)))
	if want := []buffer.Change{{From: 8, To: 11, Text: "new"}}; !slices.Equal(got, want) {
		t.Errorf("got %+v", got)
	}
}
